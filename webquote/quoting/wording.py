"""A run of bills and a free window in words."""

from webquote.engine.bills import Window
from webquote.engine.words import Text
from webquote.quoting.figures import Step


def step_months(step: Step, last: bool) -> Text:
    if last:
        return Text("{first}か月目〜", first=step.from_month)
    if step.from_month == step.to_month:
        return Text("{first}か月目", first=step.from_month)
    return Text("{first}〜{last}か月目", first=step.from_month, last=step.to_month)


def window_in_words(window: Window) -> Text:
    if window.last is None:
        return Text("{first}以降", first=window.first)
    return Text("{first}〜{last}", first=window.first, last=window.last)
