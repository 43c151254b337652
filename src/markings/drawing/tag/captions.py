"""Choose the size and languages of a tag's captions, so that a translation costs the tag no write-in line."""

from markings.drawing.style import LabelSize, Style
from markings.drawing.tag.content import Content, Subject, content_of
from markings.drawing.tag.plan import MIN_NUMBER_SHARE, Plan, plan_tag
from markings.messages import Message, notify

_SMALL_CAPTIONS = 0.8  # of the template's size


def choose_captions(subject: Subject, language: str, label: LabelSize, style: Style) -> Content:
    """Return the tag's content, with the captions that suit this label best.

    Translated captions are made smaller if that saves a write-in line. A second language that has no room is left off,
    with a note.
    """
    first_language, _, second_language = language.partition("+")
    content = content_of(subject, first_language, style)
    if language == "en":
        return content
    plan = plan_tag(content, label, style.dpi)
    if plan is None:
        return content  # the caller reports that it does not fit

    if plan.left_off:
        small_content = content._replace(caption_scale=_SMALL_CAPTIONS)
        small_plan = plan_tag(small_content, label, style.dpi)
        if small_plan and len(small_plan.left_off) < len(plan.left_off):
            content, plan = small_content, small_plan
    if not second_language:
        return content

    for caption_scale in (1, _SMALL_CAPTIONS):
        bilingual_content = content_of(subject, language, style)._replace(caption_scale=caption_scale)
        bilingual_plan = plan_tag(bilingual_content, label, style.dpi)
        if bilingual_plan and is_as_good(bilingual_plan, plan):
            return bilingual_content
    note = Message(
        "one-language",
        "The {template} tag has room for only the first language on this label.",
        template=subject.template.name,
    )
    notify(note)
    return content


def is_as_good(fuller: Plan, plainer: Plan) -> bool:
    """Return whether what `fuller` adds costs no write-in line, no code, and little of the number's height."""
    return (
        fuller.qr_module >= plainer.qr_module
        and bool(fuller.bars) == bool(plainer.bars)
        and len(fuller.left_off) <= len(plainer.left_off)
        and fuller.number_height >= MIN_NUMBER_SHARE * plainer.number_height
    )
