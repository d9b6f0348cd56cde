"""Quantitative microbial risk assessment: its spec."""

from riskloom.extend import N_, Fit, Technique

TECHNIQUE = Technique(
    name="qmra",
    meaning=N_("Microbial risk: infections and DALYs from drinking water, and the treatment that the target needs"),
    family="infrastructure",
    fit=Fit("-SSSS", "cdo", data="some", people="one", time="days", complex_systems=False, gives_number=True),
    reveals=(),
    package=__name__,
    analysis=".analysis:Qmra",
    findings=".findings",
    report=".report",
    editor=".editor:QmraEditor",
)
