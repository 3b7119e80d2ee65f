"""What a customer is told of the code that they entered. It never repeats a campaign's code."""

from collections.abc import Iterable
from typing import NamedTuple

from webquote.campaigns.model import Campaign
from webquote.engine.words import Text


class CodeReply(NamedTuple):
    is_applied: bool
    words: Text


def code_reply(typed: str, offered: Iterable[Campaign], applied: Iterable[Campaign]) -> CodeReply:
    """`offered` are those open today. A code that has ended or not begun reads as a wrong one."""
    if names := list(dict.fromkeys(campaign.name for campaign in applied if campaign.code)):
        return CodeReply(True, Text("「{names}」を適用しました。", names=names))
    if any(campaign.code and campaign.takes(typed) for campaign in offered):
        words = Text("このキャンペーンコードは、いまのプランや条件ではお使いいただけません。")
    else:
        words = Text("キャンペーンコードを確認できません。入力内容と受付期間をお確かめください。")
    return CodeReply(False, words)
