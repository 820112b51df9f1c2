import httpx
from playwright.sync_api import expect

from tests.support.accounts import PASSWORD, bearer, become_first_administrator, choose_password
from tests.support.browser import assert_accessible, choose, settle


def test_from_the_first_administrator_to_a_colleagues_token(start_server, new_page):
    server = start_server("--require-login")
    admin = new_page(server.url)
    become_first_administrator(admin, server)
    admin.get_by_role("link", name="Administration").click()
    admin.get_by_label("Name", exact=True).fill("<b>x</b>")
    admin.get_by_role("button", name="Add and make a link").click()
    link = admin.locator(".hw-copyable code").inner_text()
    choose(admin, "Role of <b>x</b>", "Biologist")
    expect(admin.get_by_text("<b>x</b> is now biologist.")).to_be_visible()
    assert_accessible(admin)

    colleague = new_page(server.url, width=390)
    colleague.goto(link)
    choose_password(colleague)
    colleague.goto("/users")
    expect(colleague.get_by_text("This needs the administrator role")).to_be_visible()
    colleague.goto("/account")
    colleague.get_by_label("What it is for").fill("R scripts")
    colleague.get_by_role("button", name="Make a token").click()
    token = colleague.locator(".hw-copyable code").inner_text()
    assert httpx.get(f"{server.url}/api/v1/account", headers=bearer(token)).json()["role"] == "biologist"
    assert_accessible(colleague)

    admin.get_by_role("link", name="Audit record").click()
    expect(admin.get_by_role("cell", name="R scripts, for <b>x</b>")).to_be_visible()
    admin.get_by_role("button", name="Log out").click()
    admin.wait_for_url("**/login")
    admin.goto("/audit")
    admin.get_by_label("Name").fill("admin")
    admin.get_by_label("Password").fill(PASSWORD)
    admin.get_by_role("button", name="Log in").click()
    settle(admin)
    expect(admin.get_by_role("cell", name="login.end")).to_be_visible()
