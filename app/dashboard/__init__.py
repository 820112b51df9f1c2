"""The pages. Each is a module in `pages/` with a `page`, a layout and a few short callbacks."""

from app.dashboard.mount import mount_dashboard

__all__ = ["mount_dashboard"]
