"""The app: the one place where the state changes."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import ipywidgets as w

from fuzzyrepro.core.errors import one_line
from fuzzyrepro.explorer import saving, sidebar
from fuzzyrepro.explorer.controls import span, styled
from fuzzyrepro.explorer.histogram import HistogramStrip
from fuzzyrepro.explorer.outcome import StateOutcome, evaluate
from fuzzyrepro.explorer.panels import outcome_headline
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.state import State
from fuzzyrepro.explorer.tabs import Tabs


class Explorer:
    """What `explore` returns. A notebook shows it as the app."""

    def __init__(self, state: State) -> None:
        self._outcome, self._busy = evaluate(state), True
        self._saved: tuple[Any, list[Path], str] = None, [], ""  # the last Save: what, where, text
        self._message = styled(w.HTML(), "message")
        savers = {"result": self.save, "sheet": self.save_sheet, "stack": self.save_stack}
        savers["sweep"] = lambda stem: saving.save_sweep(self._tabs.sweep.sweep, stem)
        telling = {what: partial(self._save_and_tell, save) for what, save in savers.items()}
        self._tabs = Tabs(self._request, telling)
        self._histogram = HistogramStrip(self._request, self._message)
        self._images = sidebar.ImageControls(self._request)
        self._truth = sidebar.TruthControls(self._request)
        self._contrast = sidebar.ContrastControls(self._request)
        self._methods = sidebar.MethodControls(self._request)
        self._damage = sidebar.DamageControls(self._request)
        self._side: list[Any] = [
            self._images,
            self._truth,
            self._contrast,
            self._methods,
            self._damage,
        ]
        self._widget = self._laid_out()
        self._show(self._outcome)
        self._busy = False

    @property
    def result(self) -> Any:
        """The `Result` on show; with three classes or more, what `multilevel` returned."""
        return self._outcome.parts or self._outcome.result

    @property
    def code(self) -> str:
        """A program that leaves the binary on show in `binary`, and its scores in `scores`."""
        return program(self._outcome)

    def save(self, stem: str | os.PathLike[str]) -> list[Path]:
        """Write the binary, the program and the figure of what is on show.

        Parameters
        ----------
        stem : str or path
            The files are `stem`_binary.png (or _labels.png, for three classes or more), _call.py,
            and _figure.pdf, .svg and .png.

        Returns
        -------
        list of Path
            The files. If one of them exists, nothing is written and FileExistsError is raised.
        """
        return saving.save(self._outcome, stem)

    def save_sheet(self, stem: str | os.PathLike[str]) -> list[Path]:
        """Write every method's result on one sheet, for the part of the image that is in sight.

        Parameters
        ----------
        stem : str or path
            The file is `stem`_sheet.png.

        Returns
        -------
        list of Path
            The file. If it exists, FileExistsError is raised.
        """
        return saving.save_sheet(self._outcome, self._tabs.rivals, self._tabs.viewer.crop, stem)

    def save_stack(self, stem: str | os.PathLike[str]) -> list[Path]:
        """Treat every page of the chosen channel as the one on show, and write the results.

        Each page gets the method's own threshold for it, unless one was set by hand. A page
        that fails is left empty, with a warning and a note in its row.

        Parameters
        ----------
        stem : str or path
            The binaries go to `stem`_stack.tif, and each page's threshold to `stem`_stack.csv.

        Returns
        -------
        list of Path
            The files. If one of them exists, nothing is written and FileExistsError is raised.
        """
        try:
            return saving.save_stack(self._outcome, stem, partial(self._tell, kind="note"))
        finally:
            self._tell("; ".join(self._outcome.notes), "note")

    def __repr__(self) -> str:
        state = self._outcome.state
        what = f"{state.method}, {outcome_headline(self._outcome)}"
        return f"<Explorer on {state.source.label}: {what}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**self._widget._repr_mimebundle_(**options), "text/plain": repr(self)}

    def _laid_out(self) -> Any:
        sheet = (files(__package__) / "look.css").read_text(encoding="utf-8")
        style = w.HTML(f"<style>{sheet}</style>", layout={"display": "none"})
        side = w.VBox([part.widget for part in self._side])
        main = w.VBox([self._tabs.widget, self._histogram.widget])
        return styled(w.HBox([style, styled(side, "side"), styled(main, "main")]), "app")

    def _request(self, change: Callable[[State], State]) -> None:
        """Change the state and redraw; on any failure, say why and return to the last good state.

        Nothing here runs in the background. The browser sends a control's next value only when the
        kernel is idle again, and drops those in between, so a drag cannot pile up redraws.
        """
        if self._busy:  # the app itself is setting a control
            return
        self._busy = True
        self._message.add_class("fr-busy")
        try:
            outcome = evaluate(change(self._outcome.state), self._outcome)
            self._show(outcome)
            self._outcome = outcome
        except (Exception, KeyboardInterrupt) as error:
            self._show(self._outcome)
            self._tell(one_line(error), "error")
        finally:
            self._busy = False
            self._message.remove_class("fr-busy")

    def _show(self, outcome: StateOutcome) -> None:
        # The pictures go first, so that the browser draws them while the rest is worked out.
        parts: list[Any] = [self._tabs, self._histogram, *self._side]
        for part in parts:
            part.show(outcome)
        notes = list(outcome.notes)
        if (dropped := outcome.state.dropped) is not None:
            notes.insert(0, f"your threshold of {dropped:.8g} was dropped, but is in the list")
        self._tell("; ".join(notes), "note")

    def _save_and_tell(self, save: Callable[[str], list[Path]], stem: str) -> None:
        what = save, stem, self._outcome, self._tabs.viewer.crop
        last, paths, text = self._saved
        try:
            if what != last or not all(path.exists() for path in paths):  # not a double click
                self._tell("Saving…", "note")
                with warnings.catch_warnings(record=True, action="always") as caught:
                    paths = save(stem)
                notes = dict.fromkeys(str(c.message) for c in caught if c.category is UserWarning)
                text = "; ".join([f"Saved {', '.join(map(str, paths))}", *notes])
                self._saved = what, paths, text
        except (Exception, KeyboardInterrupt) as error:
            self._tell(one_line(error), "error")
        else:
            self._tell(text, "done")

    def _tell(self, text: str, kind: str) -> None:
        self._message.value = span(text, kind=f"fr-{kind}") if text else ""
