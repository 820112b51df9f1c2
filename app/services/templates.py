"""Starting a study from a species template."""

from app.examples import templates
from app.services import studies
from app.services.context import Context, Permission
from app.services.studies import StoredStudy
from engine.decision.first_study import Questions, Template


def list_templates(ctx: Context) -> dict[str, Template]:
    ctx.require(Permission.VIEW)
    return templates.templates()


def from_template(ctx: Context, name: str, answers: Questions) -> StoredStudy:
    ctx.require(Permission.EDIT_STUDIES)
    return studies.create(ctx, templates.study_from_template(name, answers))
