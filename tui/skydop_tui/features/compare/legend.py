"""How to read the Compare view."""

from skydop_tui.kit.state.legend import MASK, PDOP, USED_AND_MASKED, ZENITH, Entry, Legend

COMPARE_LEGEND = Legend(
    "Which saved site has the best sky, and in which order to visit them.",
    {
        "The sites, the most open first": (
            Entry("open", "The share of the satellites' time that no obstacle hides"),
            PDOP,
            Entry("median", "Half of the time has a lower PDOP, which is better"),
            Entry("worst", "The highest PDOP in the whole span"),
            Entry("fewest", "The fewest satellites in use"),
            Entry("━ ╌ ·", "Within the limits throughout that time; partly; not at all"),
            Entry("█", "The site's visit", "accent"),
            Entry("►", "The selected site, whose place and mask the top lines give"),
        ),
        "The visits, in their order": (
            Entry("visit", "When to be there. The limits hold for all of it"),
            Entry("PDOP", "The highest during the visit"),
            Entry("wait", "The time from arriving until the sky is good enough"),
        ),
        "The sky as a visit starts": (ZENITH, USED_AND_MASKED, MASK),
    },
)
