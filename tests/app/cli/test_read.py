import shlex


def test_the_table_goes_to_stdout_and_the_rest_to_stderr(cli, tmp_path):
    (file := tmp_path / "passes.csv").write_text("Survey\nsite;P1;P2\nA;30;12\nB;x;?\nTotal;30;12\n")
    result = cli("read", file, "--constant", "species=BKTR")
    assert result.stdout.splitlines() == [
        "site,date,year,species,pass,catch,effort,escaped,reach_m,area_m2",
        "A,,,Brook trout,1,30,,,,",
        "A,,,Brook trout,2,12,,,,",
    ]
    assert "Read 2 rows of passes" in result.stderr
    assert "Warning: Set aside: No value for catch (row 4)." in result.stderr


def test_each_question_names_an_option_that_answers_it(cli, tmp_path):
    (file := tmp_path / "fish.csv").write_text("when caught;how big\n01/02/2021;12\n03/04/2021;18\n")
    answers = []
    while (result := cli("read", file, *answers)).exit_code == 2 and len(answers) < 10:
        assert result.stdout == ""
        offered = result.stderr.partition("Answer with ")[2].splitlines()[0].rstrip(".").split(" or ")
        answers += shlex.split(offered[0])
    assert answers == [
        "--kind",
        "fish",
        "--map",
        "length_mm=how big",
        "--answer",
        "date-order=day-first",
        "--unit",
        "length_mm=cm",
    ]
    assert result.stdout.splitlines()[1].startswith(",2021-02-01,2021,,,1,120,")


def test_a_sample_is_copied_once_and_read_with_a_site_table(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = cli("sample-survey", "electrofishing").stdout.strip()
    assert cli("sample-survey", "electrofishing").exit_code == 2
    (tmp_path / "sites.csv").write_text("site,reach length (ft)\nForks,100\n")
    result = cli("read", file, "--sites", "sites.csv", "--where", "site=Forks", "--kind", "passes")
    assert {line.split(",")[8] for line in result.stdout.splitlines()} == {"reach_m", "30.48"}


def test_a_file_that_is_not_there_is_refused(cli, tmp_path):
    result = cli("read", tmp_path / "absent.csv")
    assert (result.exit_code, "cannot be read" in result.stderr) == (2, True)


def test_a_template_is_printed(cli):
    assert cli("survey-template", "counts").stdout.startswith("site,year,species,count\n")
