"""One's own account, all users, and the audit record."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from app.api.core import Ctx, Strict, attachment
from app.services import account, audit, users
from app.services.context import Actor

router = APIRouter(tags=["accounts"])

RoleName = Literal["viewer", "biologist", "manager", "administrator"]


class PasswordChange(Strict):
    current: str
    new: str


class NewToken(Strict):
    label: str
    days: int = 365


class PasswordReset(Strict):
    password: str | None = Field(None, description="If left out, the answer has a link to choose one at.")


class NewUser(PasswordReset):
    name: str
    role: RoleName


class UserChange(Strict):
    role: RoleName | None = None
    disabled: bool | None = None


@router.get("/account")
def get_account(ctx: Ctx) -> Actor:
    """Who this request acts as."""
    return account.me(ctx)


@router.put("/account/password", status_code=204)
def change_password(ctx: Ctx, body: PasswordChange) -> None:
    """Logs you out everywhere. Tokens stay."""
    account.change_password(ctx, body.current, body.new)


@router.get("/account/tokens")
def list_tokens(ctx: Ctx) -> list[account.Token]:
    return account.tokens(ctx)


@router.post("/account/tokens", status_code=201)
def add_token(ctx: Ctx, body: NewToken) -> account.Token:
    """The secret is in this answer alone. Send it as `Authorization: Bearer SECRET`."""
    return account.add_token(ctx, body.label, body.days)


@router.delete("/account/tokens/{token_id}", status_code=204)
def revoke_token(ctx: Ctx, token_id: str) -> None:
    account.revoke_token(ctx, token_id)


@router.get("/users")
def list_users(ctx: Ctx) -> list[users.User]:
    return users.list_users(ctx)


@router.post("/users", status_code=201)
def add_user(ctx: Ctx, body: NewUser) -> users.Invited:
    return users.add(ctx, body.name, body.role, body.password)


@router.patch("/users/{user_id}")
def change_user(ctx: Ctx, user_id: str, body: UserChange) -> users.User:
    return users.change(ctx, user_id, role=body.role, disabled=body.disabled)


@router.post("/users/{user_id}/reset")
def reset_password(ctx: Ctx, user_id: str, body: PasswordReset | None = None) -> users.Invited:
    """Ends the user's password, sessions and tokens."""
    return users.reset_password(ctx, user_id, body.password if body else None)


@router.get("/users/{user_id}/tokens")
def list_user_tokens(ctx: Ctx, user_id: str) -> list[account.Token]:
    return account.tokens(ctx, user_id)


@router.post("/users/{user_id}/tokens", status_code=201)
def add_user_token(ctx: Ctx, user_id: str, body: NewToken) -> account.Token:
    return account.add_token(ctx, body.label, body.days, user_id)


@router.delete("/users/{user_id}/tokens/{token_id}", status_code=204)
def revoke_user_token(ctx: Ctx, user_id: str, token_id: str) -> None:
    account.revoke_token(ctx, token_id, user_id)


@router.get("/audit")
def list_audit_entries(
    ctx: Ctx, search: str = "", before: int | None = None, limit: Annotated[int, Query(ge=1, le=1000)] = 100
) -> list[audit.Entry]:
    """Newest first. For the next page, pass the last entry's id as `before`."""
    return audit.entries(ctx, search, before, limit)


@router.get("/audit/export")
def export_audit_record(ctx: Ctx, search: str = "") -> Response:
    """The latest 100,000 entries as CSV."""
    return attachment(audit.export_file(ctx, search))
