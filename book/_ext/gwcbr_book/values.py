"""The {value} role, which puts a computed number into the prose."""

from typing import NamedTuple

from docutils import nodes
from myst_nb.ext.eval import retrieve_eval_data
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxRole

from gwcbr.teaching.settings import typeset


class Computed(NamedTuple):
    expression: str
    text: str  # as the build found it


class Value(SphinxRole):
    """{value}`expression:format` shows a result as an f-string would."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        try:
            (output,) = retrieve_eval_data(self.inliner.document, f'f"""{{{self.text}}}"""')
        except Exception as error:
            raise ExtensionError(f"{self.env.docname}: {{value}}`{self.text}`: {error}") from error
        text = typeset(output.data["text/plain"][1:-1])
        # The notebooks need them too, in reading order.
        in_order = self.env.metadata[self.env.docname].setdefault("values", [])
        in_order.append(Computed(self.text, text))
        return [nodes.inline(text=text, classes=["computed"])], []


def setup(app: Sphinx) -> None:
    app.add_role("value", Value())
