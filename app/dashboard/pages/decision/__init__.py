"""Which regulation, how sure are we, and what should we measure next?"""

from typing import Any

from app.dashboard import ui
from app.dashboard.editor.session import save_state, trouble
from app.dashboard.page import Page, Visit, address
from app.dashboard.pages.decision import ranking, tools
from app.services import studies
from app.services.context import Context
from engine.decision.tools import TOOLS


def layout(ctx: Context, visit: Visit) -> list[Any]:
    stored, tool = studies.get(ctx, str(visit.study_id)), TOOLS.get(visit.query.get("tool", ""))
    tabs = {"Ranking": address("/decision", study=stored.id)}
    tabs |= {one.title: address("/decision", study=stored.id, tool=one.name) for one in TOOLS.values()}
    question = f"{stored.name}: which regulation, how sure are we, and what should we measure next?"
    edits = tool is None or tool.name == "search"
    return [
        ui.header("Decision", question, save_state() if edits else ()),
        ui.tabs(tabs, tool.title if tool else "Ranking"),
        tools.layout(ctx, visit, stored, tool) if tool else ranking.layout(stored, visit),
        trouble() if edits else None,
    ]


page = Page("/decision", "Decision", layout, icon="scale", needs_study=True)
