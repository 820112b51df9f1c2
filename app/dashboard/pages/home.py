"""The first address a visitor opens."""

from app.dashboard.page import Page
from app.dashboard.pages import guide

page = Page("/", "Start", guide.layout)
