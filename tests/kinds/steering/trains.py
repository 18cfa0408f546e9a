"""Textbook gearboxes, as design files."""


def row(sun, ring, carrier, k):
    return {"sun": sun, "ring": ring, "carrier": carrier, "k": k}


def counted(sun, planet, ring, links=("in", "ring", "out"), **keys):
    counts = {"sun_teeth": sun, "planet_teeth": planet, "ring_teeth": ring}
    return dict(zip(("sun", "ring", "carrier"), links, strict=True)) | counts | keys


def train(rows, brakes, modes, clutches=None, outputs=("out",)):
    return {
        "kind": "steering",
        "train": {"input": "in", "outputs": list(outputs)},
        "rows": rows,
        "brakes": {link: link for link in brakes},
        "clutches": clutches or {},
        "modes": modes,
    }


# Two rows of 30 and 72 teeth on one sun; the front carrier and the rear ring are the output.
SIMPSON = train(
    {"front": row("sun", "in", "out", -2.4), "rear": row("sun", "out", "low", -2.4)},
    ["low", "sun"],
    {
        "first": {"engage": ["low"]},
        "second": {"engage": ["sun"]},
        "third": {"engage": ["direct"]},
        "reverse": {"engage": ["low"], "input": "sun"},
    },
    {"direct": ["in", "sun"]},
)
# Two stages of 5:1. The second sun is small, and sits on a sleeve.
TWO_STAGES = train(
    {"a": counted(12, 18, 48, ("in", "ring", "mid")), "b": counted(12, 18, 48, ("mid", "ring", "out"))},
    ["ring"],
    {"on": {"engage": ["ring"]}},
)
# Suns of 24 and 30 teeth, one carrier, and a ring of 60 that is the output.
RAVIGNEAUX = train(
    {"small": row("in", "out", "cage", 2.5), "large": row("big", "out", "cage", -2)},
    ["cage", "big"],
    {
        "first": {"engage": ["cage"]},
        "second": {"engage": ["big"]},
        "third": {"engage": ["direct"]},
        "fourth": {"engage": ["big"], "input": "cage"},
        "reverse": {"engage": ["cage"], "input": "big"},
    },
    {"direct": ["in", "cage"]},
)
