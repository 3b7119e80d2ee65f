import re
from itertools import product
from pathlib import Path

import pytest

from webquote.accounts import accent

STATIC = Path(__file__).parents[2] / "static"
TOKENS = dict(re.findall(r"--([\w-]+): (#\w{6});", (STATIC / "site.css").read_text()))
HUES = ["#" + "".join(levels) for levels in product(["00", "55", "aa", "ff"], repeat=3)]


@pytest.mark.parametrize(("colour", "ratio"), [("#000000", 21), ("#767676", 4.54), ("#ff0000", 4)])
def test_contrast_is_wcags(colour, ratio):
    assert accent.contrast("#ffffff", colour) == pytest.approx(ratio, abs=0.005)


def test_the_colours_that_are_checked_are_the_stylesheets_own():
    sheets = "".join(path.read_text() for path in STATIC.glob("*.css"))
    for name, colour in accent.FIXED.items():
        assert colour == TOKENS.get(name, colour), name
        assert name == "paper" or colour in sheets, name
    assert TOKENS["accent"] == accent.DEFAULT_ACCENT
    assert accent.is_readable(accent.DEFAULT_ACCENT)


def test_no_stylesheet_spells_out_a_shade_that_the_accent_replaces():
    sheets = "".join(path.read_text() for path in STATIC.glob("*.css"))
    for name in accent.shades(accent.DEFAULT_ACCENT):
        assert sheets.count(TOKENS[name]) == 1, name


def test_a_colour_that_reads_on_white_but_not_on_its_own_tint_is_refused():
    assert accent.contrast("#767676", "#ffffff") > 4.5
    assert not accent.is_readable("#767676")


@pytest.mark.parametrize("hue", HUES)
def test_every_hue_has_a_readable_colour_near_it(hue):
    nearest = accent.nearest_readable(hue)
    shades = accent.shades(nearest)
    assert accent.contrast(nearest, shades["glow"]) >= 4.5
    assert accent.contrast(TOKENS["muted"], shades["tint"]) >= 4.5
    assert nearest == hue or accent.contrast(nearest, "#ffffff") < 6
