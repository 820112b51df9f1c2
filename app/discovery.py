"""Finds the modules of a registry package, and the folders that ship beside the code."""

import importlib
import pkgutil
from pathlib import Path
from types import ModuleType


def module_names(package: str) -> list[str]:
    """The package's public modules in order of name, none of them imported."""
    modules = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return sorted(module.name for module in modules if not module.name.startswith("_"))


def import_modules(package: str) -> list[ModuleType]:
    return [importlib.import_module(f"{package}.{name}") for name in module_names(package)]


def bundled_folder(name: str) -> Path:
    """`static`, `docs` or `migrations`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    in_wheel = package / "_bundled" / name
    return in_wheel if in_wheel.is_dir() else package.parent / name
