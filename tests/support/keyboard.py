"""LibreOffice on a display of its own, and a keyboard. A drop-down acts on nothing else."""

import os
import subprocess
import time
from contextlib import ExitStack, contextmanager

from hra_addin import libreoffice
from support import needs
from support.office import Calc, private_office

_ITEM = '<item oor:path="/org.openoffice.{}"><prop oor:name="{}"><value>{}</value></prop></item>'
_PATIENCE = 40  # seconds


class Keyboard:
    def __init__(self, calc, display):
        self.calc, self.env = calc, os.environ | {"DISPLAY": display}

    def _xdotool(self, *arguments):
        command = [needs.tool("xdotool"), *arguments]
        return subprocess.run(command, env=self.env, capture_output=True, text=True).stdout.strip()

    def _wait(self, test, what):
        deadline = time.monotonic() + _PATIENCE
        while not (found := test()):
            assert time.monotonic() < deadline, f"waited in vain for {what}: {self.calc.dialog()}"
            time.sleep(0.05)
        return found

    def _active(self):
        return self._xdotool("getactivewindow", "getwindowname")

    def open(self, path):
        self.calc.open(path, False)
        self._wait(lambda: path.name in self._active(), "the workbook's window")

    def answer(self, title, *keys, text=""):
        """Waits for a dialog, types into it, and gives what it said."""
        self._wait(lambda: self._active() == title, f"the dialog {title}")
        window, said = self._xdotool("getactivewindow"), ""
        if text:
            self._xdotool("key", "ctrl+a")
            self._xdotool("type", "--", text)
        elif title == "HRA Workbench":
            said = self._wait(self.calc.dialog, "its words")
        self._xdotool("key", *keys or ["Return"])
        self._wait(lambda: self._xdotool("getactivewindow") != window, f"{title} to close")
        return said

    def turn_to(self, title, closing=False):
        """Waits for a document to open."""
        self._wait(lambda: title in self.calc.titles(), title)
        self.calc.turn_to(title, closing)

    def pick(self, address, line):
        """Takes that line of the cell's drop-down, counted from 0. The cell must hold another."""
        self.calc.select(address)
        before = self.calc.value(address)
        self._xdotool("key", "alt+Down", "sleep", "1", "key", "Home", *["Down"] * line, "Return")
        self._wait(lambda: self.calc.value(address) != before, f"{address} to take its pick")

    def type(self, address, text, completed=False):
        """Types, and presses Enter until the cursor moves on. Returns whether a box came up."""
        self.calc.select(address)
        row = self.calc.cursor()
        self._xdotool("type", "--", text)
        # Delete turns down what AutoInput offers.
        self._xdotool("key", *["Delete"] * (not completed), "Return")

        def boxed():
            return self._active() == "HRA Workbench"

        self._wait(lambda: self.calc.cursor() != row or boxed(), f"{address} to take {text}")
        if asked := self.calc.cursor() == row:
            self._xdotool("key", "Return")
            self._wait(lambda: self.calc.cursor() != row and "Calc" in self._active(), "the box")
        return asked


@contextmanager
def keyboard(locale, add_in=False):
    def start(*command, **options):
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
        stack.enter_context(process)
        stack.callback(process.terminate)
        return process

    xvfb, manager, _ = map(needs.tool, ("Xvfb", "openbox", "xdotool"))
    settings = (
        ("Office.Common/Misc", "ShowTipOfTheDay", "false"),
        ("Office.Common/Misc", "FirstRun", "false"),
        ("Setup/Product", "ooSetupLastVersion", "99.9"),
        ("Setup/L10N", "ooSetupSystemLocale", locale),
    )
    with ExitStack() as stack:
        office = stack.enter_context(private_office())
        (office.profile / "user").mkdir(parents=True, exist_ok=True)
        (office.profile / "user/registrymodifications.xcu").write_text(
            '<oor:items xmlns:oor="http://openoffice.org/2001/registry">'
            + "".join(_ITEM.format(*setting) for setting in settings)
            + "</oor:items>",
            encoding="utf-8",
        )
        if add_in:
            libreoffice.install(office)
        screen = ("-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp")
        display = ":" + start(xvfb, *screen, stdout=subprocess.PIPE, text=True).stdout.readline()
        start(manager, stdout=subprocess.DEVNULL, env=os.environ | {"DISPLAY": display.strip()})
        yield Keyboard(stack.enter_context(Calc(office, display.strip())), display.strip())
