"""The UNO components that Calc calls: the menu, and a method for each worksheet function."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import unohelper
from org.hraworkbench import XFunctions

from . import MENU, SERVICE, SETTINGS, method_name
from .blanks import Blanks
from .link import EngineError, Link
from .menu import Menu
from .results import BLANK_OR_ZERO, NO_ENGINE, Table, as_any, as_table
from .watching import watch


def _settings() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name(SETTINGS).read_text(encoding="utf-8"))


_link = Link(lambda: _settings()["command"])
_blanks = Blanks()


def _call(name: str, document: Any, arguments: tuple[Any, ...]) -> Table:
    readings = _blanks.readings(document, name, arguments)
    try:
        rows, *others = [_link.call(name, reading) for reading in readings]
    except EngineError:
        return ((NO_ENGINE,),)
    finally:
        _blanks.keep_fresh()
    if others and any(other != rows for other in others):
        return ((BLANK_OR_ZERO,),)
    return as_table(rows)


class Functions(unohelper.Base, XFunctions):
    """Not a com.sun.star.sheet.AddIn: Calc would load that at every start, and ask it for the names
    and help. This way it takes them from CalcAddIns.xcu, and loads us at the first call."""

    def __init__(self, context: Any) -> None:
        watch(context)


def _method(name: str, returns: str) -> Callable[..., Any]:
    if returns == "any":
        return lambda self, document, *arguments: as_any(_call(name, document, arguments))
    return lambda self, document, *arguments: _call(name, document, arguments)


for _name, _returns in _settings()["functions"].items():
    setattr(Functions, method_name(_name), _method(_name, _returns))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, (SERVICE,))
g_ImplementationHelper.addImplementation(
    lambda context, *_: Menu(context, _settings()["buttons"]), MENU, (MENU,)
)
