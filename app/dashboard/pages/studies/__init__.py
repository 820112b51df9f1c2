"""Where do I start? An example, a species template, or an imported study."""

from app.dashboard.page import Page
from app.dashboard.pages.studies import listing, new, welcome

pages = [
    Page("/", "Studies", welcome.layout),
    Page("/studies", "Studies", listing.layout, icon="folder-open"),
    Page("/studies/new", "Studies", new.layout),
]
