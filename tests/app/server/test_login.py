import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from app.errors import Conflict
from app.server import guard
from app.services import account, audit, logins, users
from app.store.base import all_tables, now
from app.store.models.accounts import AttemptRow, CredentialRow, UserRow
from tests.support.accounts import PASSWORD, bearer, log_in

ME = "/api/v1/account"
CHOSEN = {"password": PASSWORD, "again": PASSWORD}


def expire(ctx, table):
    with ctx.db.write() as session:
        session.execute(update(table).values(expires_at=now() - timedelta(seconds=1)))


def test_the_printed_link_makes_one_administrator(ctx, guarded, capsys):
    http = guarded()
    for _ in range(2):
        guard.announce(http.app.state.root, "http://127.0.0.1")
    first, second = re.findall(r"/login/\S+", capsys.readouterr().out)
    assert "no administrator yet" in http.get("/login").text
    assert "too short" in http.post(first, data={"name": "Ada", "password": "a", "again": "a"}).text
    assert "differ" in http.post(first, data={"name": "Ada", "password": PASSWORD, "again": "x"}).text
    assert http.post(first, data={"name": "Ada", **CHOSEN}).status_code == 303
    assert http.get(ME).json()["role"] == "administrator"

    for link in (first, second):
        refused = guarded().post(link, data={"name": "Eve", **CHOSEN})
        assert refused.status_code == 404 and "has been used or has expired" in refused.text
    assert [user.name for user in users.list_users(ctx)] == ["Ada"]
    assert logins.first_link(ctx) is None


def test_a_first_link_dies_when_the_command_line_makes_an_administrator(ctx, guarded):
    link = logins.first_link(ctx)
    users.add(ctx, "Ada", "administrator", PASSWORD)
    assert guarded().post(link, data={"name": "Eve", **CHOSEN}).status_code == 404


def test_logout_ends_the_session_on_the_server(ctx, guarded):
    users.add(ctx, "Ada", "viewer", PASSWORD)
    http = guarded()
    assert http.get("/runs/1?a=b").headers["location"] == "/login?next=%2Fruns%2F1%3Fa%3Db"
    entered = log_in(http, "  ADA ", next="/runs/1?a=b")
    assert entered.headers["location"] == "/runs/1?a=b"
    assert {"HttpOnly", "SameSite=lax"} <= set(entered.headers["set-cookie"].split("; "))
    copied = {"Cookie": entered.headers["set-cookie"].partition(";")[0]}
    assert guarded().get(ME, headers=copied).headers["cache-control"] == "no-store"
    http.post("/logout")
    assert guarded().get(ME, headers=copied).status_code == 401
    assert "Secure" in log_in(guarded(url="https://localhost"), "Ada").headers["set-cookie"]
    for elsewhere in ("//other.example", "/\\other.example", "https://other.example", "/\t/other.example"):
        assert log_in(http, "Ada", next=elsewhere).headers["location"] == "/"


def test_sessions_tokens_and_links_expire_and_serve_one_purpose(ctx, guarded):
    ada = users.add(ctx, "Ada", "viewer", PASSWORD).user
    link, token = users.add(ctx, "Bo", "viewer").link, account.add_token(ctx, "x", 1, ada.id).secret
    http = guarded()
    log_in(http, "Ada")
    assert guarded().get(ME, headers=bearer(link.removeprefix("/login/"))).status_code == 401
    assert guarded().get(f"/login/{token}").status_code == 404

    def statuses():
        answers = (http.get(ME), guarded().get(ME, headers=bearer(token)), http.get(link))
        return [answer.status_code for answer in answers]

    assert statuses() == [200, 200, 200]
    expire(ctx, CredentialRow)
    assert statuses() == [401, 401, 404]


def test_no_secret_is_stored(ctx, guarded):
    ada = users.add(ctx, "Ada", "viewer", PASSWORD).user
    http = guarded()
    log_in(http, "Ada")
    log_in(guarded(), PASSWORD, "typed in the wrong box")
    link, token = users.add(ctx, "Bo", "viewer").link, account.add_token(ctx, "x", 1, ada.id).secret
    with ctx.db.read() as session:
        stored = str([session.execute(select(table)).all() for table in all_tables().sorted_tables])
        assert session.get(UserRow, ada.id).password_hash.startswith("$argon2id$")
    for secret in (PASSWORD, http.cookies["headwater_session"], link.removeprefix("/login/"), token):
        assert secret not in stored


def test_guessing_is_throttled_without_locking_others_out(ctx, guarded):
    users.add(ctx, "Ada", "viewer", PASSWORD)
    guesser = guarded()
    for _ in range(6):
        assert log_in(guesser, "Ada").status_code == 303  # Right passwords use up nothing.
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda n: log_in(guesser, "Ada", f"guess {n}").status_code, range(8)))
    assert sorted(answers) == [401] * 5 + [429] * 3
    assert "Try again in 15 minutes" in log_in(guesser, "Ada").text
    assert log_in(guarded("192.0.2.2"), "Ada").status_code == 303
    assert "name or the password is wrong" in log_in(guesser, "No such user").text
    expire(ctx, AttemptRow)
    assert log_in(guesser, "Ada").status_code == 303


def test_changes_to_a_user_take_effect_at_once(ctx, guarded):
    ada = users.add(ctx, "Ada", "viewer", PASSWORD).user
    http = guarded()
    log_in(http, "Ada")
    token = http.post(f"{ME}/tokens", json={"label": "R"}).json()
    assert [one["secret"] for one in http.get(f"{ME}/tokens").json()] == [None]
    users.change(ctx, ada.id, role="manager")
    assert guarded().get(ME, headers=bearer(token["secret"])).json()["role"] == "manager"

    users.change(ctx, ada.id, disabled=True)
    assert [http.get(ME).status_code, log_in(http, "Ada").status_code] == [401, 401]
    users.change(ctx, ada.id, disabled=False)
    assert guarded().get(ME, headers=bearer(token["secret"])).status_code == 401

    log_in(http, "Ada")
    link = users.reset_password(ctx, ada.id).link
    assert [http.get(ME).status_code, log_in(http, "Ada").status_code] == [401, 401]
    http.post(link, data={"name": "Someone else", **CHOSEN})
    assert http.get(ME).json()["name"] == "Ada"
    assert http.get(link).status_code == 404


def test_one_changes_only_ones_own_password_and_tokens(ctx, guarded):
    users.add(ctx, "Ada", "viewer", PASSWORD)
    others = account.add_token(ctx, "x", 1, users.add(ctx, "Bo", "viewer").user.id)
    here, elsewhere = guarded(), guarded()
    log_in(here, "Ada"), log_in(elsewhere, "Ada")
    assert here.delete(f"{ME}/tokens/{others.id}").status_code == 404
    own = here.post(f"{ME}/tokens", json={"label": "R"}).json()
    assert here.delete(f"{ME}/tokens/{own['id']}").status_code == 204
    assert here.get(ME, headers=bearer(own["secret"])).status_code == 401

    new = "a different password"
    assert here.put(f"{ME}/password", json={"current": "wrong", "new": new}).status_code == 422
    assert here.put(f"{ME}/password", json={"current": PASSWORD, "new": new}).status_code == 204
    assert elsewhere.get(ME).status_code == 401
    assert [log_in(here, "Ada").status_code, log_in(here, "Ada", new).status_code] == [401, 303]


def test_the_last_administrator_stays(ctx, guarded):
    ada = users.add(ctx, "Ada", "administrator", PASSWORD).user
    users.add(ctx, "Invited but not come", "administrator")
    for change in ({"role": "viewer"}, {"disabled": True}):
        with pytest.raises(Conflict, match="no administrator"):
            users.change(ctx, ada.id, **change)
    with pytest.raises(Conflict, match="no administrator"):
        users.reset_password(ctx, ada.id)
    with pytest.raises(Conflict, match="already a user"):
        users.add(ctx, "a\u200bDA", "viewer")
    assert users.named(ctx, "ada") == ada


def test_the_audit_record_says_who_changed_what(ctx, guarded):
    users.add(ctx, "=1+1", "administrator", PASSWORD)
    http = guarded()
    log_in(http, "=1+1")
    study = http.post("/api/v1/examples/quirk-creek/studies").json()
    http.patch(f"/api/v1/studies/{study['id']}", json={"values": {"projection.years": 7}})
    latest, added = http.get("/api/v1/audit", params={"search": "STUDY."}).json()
    assert (latest["actor_name"], latest["action"], added["action"]) == ("=1+1", "study.change", "study.add")
    assert "projection.years" in latest["detail"]
    assert audit.entries(ctx, before=latest["id"])[0].id == added["id"]
    assert not audit.entries(ctx, "%")
    assert ",'=1+1,study.change," in http.get("/api/v1/audit/export").text


def test_users_on_the_command_line(tmp_path, cli):
    from click.testing import CliRunner

    from app.cli import main

    folder = ("--data-dir", str(tmp_path))
    add = ["users", "add", "Ada", "--role", "administrator", *folder]
    assert CliRunner().invoke(main, add, input="short\n").exit_code == 2
    assert CliRunner().invoke(main, add, input=f"{PASSWORD}\n").exit_code == 0
    assert cli("users", "add", "Bo", "--role", "viewer", "--link", *folder).stdout.startswith("/login/")
    cli("users", "change", "bo", "--role", "manager", "--disable", *folder)
    assert cli("users", "list", *folder).stdout.split()[3:] == [
        *("Ada", "administrator", "active", "Bo", "manager", "disabled")
    ]
    assert cli("tokens", "add", "Ada", *folder).stdout.startswith("hw_")
    assert "Bo: viewer to manager" in cli("audit", "user.role", *folder).stdout


def test_an_administrator_revokes_one_of_anothers_tokens(ctx, client, guarded):
    user = users.add(ctx, "Script", "viewer").user
    address = f"/api/v1/users/{user.id}/tokens"
    leaked, sound = (client.post(address, json={"label": label}).json() for label in ("old", "new"))
    assert client.delete(f"{address}/{leaked['id']}").status_code == 204
    assert [token["label"] for token in client.get(address).json()] == ["new"]
    answers = [guarded().get("/api/v1/account", headers=bearer(one["secret"])) for one in (leaked, sound)]
    assert [answer.status_code for answer in answers] == [401, 200]
    users.change(ctx, user.id, disabled=True)
    assert client.post(address, json={"label": "useless"}).status_code == 409
