"""List every kind of mark. Its command, its form on the page, its list headings and its place in OpenAPI follow."""

from typing import NamedTuple

from markings.marks import signs
from markings.marks.base import Mark
from markings.marks.form import Form
from markings.marks.label import Label
from markings.marks.rcm import Rcm
from markings.marks.tag import Tag, VictimTag
from markings.marks.victim import Victim
from markings.marks.worksite import Worksite


class Kind(NamedTuple):
    """What the front ends and the drawing code need to know about one kind of mark."""

    model: type[Mark]
    drawing: str  # a module of drawing/ and its function, as text because marks/ may not import drawing/
    title: str
    usage: str  # example arguments, for the command's help
    starter: str  # the CSV of a list to fill in


KINDS = {
    "worksite": Kind(
        model=Worksite,
        drawing="update.draw_worksite",
        title="Worksite",
        usage='C-5 --row "AUS-1 2 19Oct" --hazard Asbestos --triage B',
        starter=(
            "id,team,asr,date,hazards,triage,arrow,complete,missing,rescued,recovered,note\n"
            "C-5,AUS-1,2,19Oct,Asbestos,B,,,,,,\n"
            "C-5,TUR-2,3,19Oct,,,,,,,,\n"
            "C-12b,SGP-1,2,19Oct,Gas leak in basement; Loose roof,B,right,,2,,,Enter from side 2"
        ),
    ),
    "victim": Kind(
        model=Victim,
        drawing="update.draw_victim",
        title="Victim V",
        usage="L-2 D-1 L-1 --arrow down",
        starter="kind,entries,arrow\nvictim,L-2 D-1 L-1,down\nvictim,D-1,",
    ),
    "rcm": Kind(
        model=Rcm,
        drawing="rcm.draw",
        title="Rapid clearance (RCM)",
        usage="clear --team AUS-1 --date 7Jul",
        starter=(
            "kind,status,team,date,cleared_team,cleared_date\n"
            "rcm,clear,AUS-1,07Jul,,\n"
            "rcm,deceased,AUS-1,07Jul,GER-2,09Jul"
        ),
    ),
    "tag": Kind(
        model=Tag,
        drawing="tag.draw",
        title="PM or AM tag",
        usage="PM44-0001-A --count 200",
        starter=(
            "id,template,related,place,count\n"
            "PM44-0001-A,body,PM44-0002-A,Hall 2,\n"
            "PM44-0001-A,bag,,,\n"
            "AM31-0001,file,,,5"
        ),
    ),
    "victim-tag": Kind(
        model=VictimTag,
        drawing="tag.draw_victim_tag",
        title="Extricated victim tag",
        usage="C-5 1 --count 10",
        starter="kind,worksite,number,count\nvictim-tag,C-5,1,3",
    ),
    "area": Kind(
        model=signs.Area,
        drawing="signs.area",
        title="Area",
        usage='"Market Street 12" --arrow right',
        starter="kind,text,arrow\narea,Market Street 12,right",
    ),
    "side": Kind(
        model=signs.Side,
        drawing="signs.side",
        title="Side",
        usage="2",
        starter="kind,side\nside,1\nside,2",
    ),
    "quadrant": Kind(
        model=signs.Quadrant,
        drawing="signs.quadrant",
        title="Quadrant",
        usage="A",
        starter="kind,quadrant\nquadrant,A\nquadrant,E",
    ),
    "floor": Kind(
        model=signs.Floor,
        drawing="signs.floor",
        title="Floor",
        usage="-1",
        starter="kind,floor\nfloor,0\nfloor,1\nfloor,-1",
    ),
    "cordon": Kind(
        model=signs.Cordon,
        drawing="signs.cordon",
        title="Cordon",
        usage="hazard",
        starter="kind,zone\ncordon,work\ncordon,hazard",
    ),
    "signals": Kind(
        model=signs.Signals,
        drawing="signs.signals",
        title="Signals",
        usage="--language es",
        starter="kind,language\nsignals,en\nsignals,es",
    ),
    "form": Kind(
        model=Form,
        drawing="form.draw",
        title="Form",
        usage="triage C-5",
        starter="kind,form,id,number\nform,triage,C-5,\nform,extrication,C-5,1",
    ),
    "guide": Kind(
        model=signs.Guide,
        drawing="guide.draw",
        title="Pocket card",
        usage="--edition 2020 --sheet a4 --copies 2",
        starter="kind,edition,language\nguide,2020,en",
    ),
    "label": Kind(
        model=Label,
        drawing="tag.draw_label",
        title="Any other label",
        usage='"Container 2" --template place',
        starter=(
            "kind,id,template,team,case,cases,contents,weight,value\n"
            "label,Container 2,place,,,,,,\n"
            "label,AUS-1 017,cargo,AUS-1,17,42,Rope rescue,38 kg,4200 USD"
        ),
    ),
}
