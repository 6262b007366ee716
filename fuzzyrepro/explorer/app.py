"""The app: the one place where the state changes."""

import os
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import ipywidgets as w

from fuzzyrepro.core.errors import one_line
from fuzzyrepro.core.result import Result
from fuzzyrepro.explorer import saving
from fuzzyrepro.explorer.controls import span, styled
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.sidebar import DamageControls, ImageControls, MethodControls
from fuzzyrepro.explorer.stage import Stage, headline
from fuzzyrepro.explorer.state import Outcome, State, evaluate
from fuzzyrepro.explorer.tabs import Inside, TakeAway, TryAll


class Explorer:
    """What `explore` returns. A notebook shows it as the app."""

    def __init__(self, state: State) -> None:
        self._outcome, self._busy = evaluate(state), True
        self._images = ImageControls(self._request)
        self._methods = MethodControls(self._request)
        self._damage = DamageControls(self._request)
        self._stage = Stage(self._request)
        self._inside, self._away = Inside(), TakeAway(self._save_and_tell)
        self._all = TryAll(self._request, self._stage.overlay)
        self._pages: list[Any] = [self._inside, self._all, self._away]
        titles = "Inner working", "Try all", "Take it away"
        self._tabs = styled(w.Tab([page.widget for page in self._pages], titles=titles), "tabs")
        self._tabs.observe(lambda _: self._request(lambda same: same), "selected_index")
        self._message = styled(w.HTML(), "message")
        self._widget = self._laid_out()
        self._show(self._outcome)
        self._busy = False

    @property
    def result(self) -> Result:
        """The `Result` on show. If the threshold was moved by hand, its notes say so."""
        return self._outcome.result

    @property
    def code(self) -> str:
        """A program that leaves the binary on show in `binary`."""
        return program(self._outcome)

    def save(self, stem: str | os.PathLike[str]) -> list[Path]:
        """Write `stem`_binary.png, _call.py and _figure.pdf, .svg and .png; return their paths.

        If one of them exists, nothing is written and FileExistsError is raised.
        """
        return saving.save(self._outcome, stem)

    def __repr__(self) -> str:
        state = self._outcome.state
        return f"<Explorer on {state.source.label}: {state.method}, {headline(self.result)}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**self._widget._repr_mimebundle_(**options), "text/plain": repr(self)}

    def _laid_out(self) -> Any:
        sheet = (files(__package__) / "look.css").read_text(encoding="utf-8")
        style = w.HTML(f"<style>{sheet}</style>", layout={"display": "none"})
        side = w.VBox([self._images.widget, self._methods.widget, self._damage.widget])
        main = w.VBox([self._stage.widget, self._tabs, self._message])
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

    def _show(self, outcome: Outcome) -> None:
        for part in self._stage, self._images, self._methods, self._damage:
            part.show(outcome)
        self._tell("; ".join(outcome.notes), "note")
        self._pages[self._tabs.selected_index or 0].show(outcome)  # hidden tabs cost nothing

    def _save_and_tell(self, stem: str) -> None:
        try:
            paths = self.save(stem)
        except Exception as error:
            self._tell(one_line(error), "error")
        else:
            self._tell(f"Saved {', '.join(map(str, paths))}", "done")

    def _tell(self, text: str, kind: str) -> None:
        self._message.value = span(text, kind=f"fr-{kind}") if text else ""
