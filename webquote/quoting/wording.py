"""A run of bills, a free window and a reward in words."""

from webquote.engine.bills import Window
from webquote.engine.rewards import Reward
from webquote.engine.words import Text, Words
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


def how_to_claim(reward: Reward) -> Words:
    if reward.claim_within:
        return Text(
            "{months}か月以内に申請。{claim}",
            months=reward.claim_within,
            claim=reward.claim,
        )
    first, last = reward.from_month, reward.last_month
    months = (
        Text("{first}〜{last}か月目", first=first, last=last)
        if last > first
        else Text("{first}か月目", first=first)
    )
    return Text("{months}。{claim}", months=months, claim=reward.claim)


def reward_in_words(reward: Reward) -> Text:
    worth = (
        Text("最大{amount:,}円", amount=reward.amount)
        if reward.refund
        else Text("{amount:,}円分", amount=reward.amount)
    )
    return Text(
        "{label} {worth}（{claim}）",
        label=reward.item.label,
        worth=worth,
        claim=how_to_claim(reward),
    )
