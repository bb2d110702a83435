"""Print the answers to a page of problems, for other settings, from the worked solutions.

python tests/book/answers.py problems-search depth=5 r=0.01
"""

import contextlib
import re
import sys
from pathlib import Path

BOOK = Path(__file__).resolve().parents[2] / "book"
sys.path[:0] = [str(BOOK.parent), str(BOOK / "_ext")]

import cells  # noqa: E402
import settings  # noqa: E402

from gwcbr.teaching.settings import SettingError, check_setting  # noqa: E402

CHECK = re.compile(r"(?s)## (Problem \d+\.[^\n]*).*?\*\*Check\.\*\*\n(.*?)(?:\n\n|\n?\Z)")


def chosen(code, assignments):
    """The values that words like `depth=5` give, if the cell of settings allows them."""
    known, values = {setting.name: setting for setting in settings.read(code)}, {}
    for name, _, value in (word.partition("=") for word in assignments):
        if name not in known:
            raise SystemExit(f"the settings are {', '.join(known)}, got {name!r}")
        _, _, low, high, whole = known[name]
        values[name] = (
            float(value) if re.fullmatch(r"-?(\d+\.?|\.\d)\d*(e-?\d+)?", value) else value
        )
        try:
            check_setting(name, values[name], float(low), float(high), whole)
        except SettingError as error:
            raise SystemExit(str(error).partition(". ")[0]) from None
    return values


def answers(page, *assignments):
    """The text of each problem's check, by the problem's title."""
    pages = sorted(path.stem for path in BOOK.glob("problems-*.md"))
    if page not in pages:
        raise SystemExit(f"the page must be one of {', '.join(pages)}, got {page!r}")
    text, names = (BOOK / f"{page}.md").read_text("utf-8"), {}
    with contextlib.chdir(BOOK):
        for cell in cells.read(text):
            exec(cell.code, names)
            if cell.is_settings:
                names |= chosen(cell.code, assignments)
    return {
        title: cells.VALUE.sub(lambda m: eval(f'f"""{{{m[1]}}}"""', names), check)
        for title, check in CHECK.findall(text)
    }


if __name__ == "__main__":
    for title, check in answers(*sys.argv[1:] or [""]).items():
        print(f"{title}\n{check}\n")
