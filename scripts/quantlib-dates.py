# Writes test/data/dates.json: QuantLib's holidays and schedules, which ours are tested against.
# Debian has QuantLib as quantlib-python.
import json
import random

import QuantLib as ql

CALENDARS = {"NYSE": ql.UnitedStates(ql.UnitedStates.NYSE), "TARGET": ql.TARGET()}
ROLLS = {
    "modified-following": ql.ModifiedFollowing,
    "following": ql.Following,
    "preceding": ql.Preceding,
    "none": ql.Unadjusted,
}


def spelt(dates):
    return " ".join(date.ISO() for date in dates)


def schedule():
    """Most begin near a month's end, where the rules differ."""
    start = ql.Date.endOfMonth(ql.Date(1, random.randint(1, 12), random.randint(2026, 2040)))
    start -= random.choice([0, 0, 1, 2, 6, 27])
    every = random.choice(["10D", "2W", "1M", "1M", "3M", "6M", "1Y"])
    end = start + ql.Period(every) * random.randint(2, 6) + random.choice([0, 0, 5])
    name, roll = random.choice(list(CALENDARS)), random.choice(list(ROLLS))
    rule = ql.DateGeneration.Forward
    dates = ql.Schedule(start, end, ql.Period(every), CALENDARS[name], ROLLS[roll], ROLLS[roll], rule, False)
    return [start.ISO(), end.ISO(), every, name, roll, spelt(dates)]


random.seed(1)
span = ql.Date(1, 1, 2000), ql.Date(31, 12, 2060)
data = {
    "source": f"QuantLib {ql.__version__}, by scripts/quantlib-dates.py",
    "holidays": {name: spelt(calendar.holidayList(*span)) for name, calendar in CALENDARS.items()},
    "schedules": [" ".join(schedule()) for _ in range(150)],
}
with open("test/data/dates.json", "w") as file:
    json.dump(data, file, indent=2)
    file.write("\n")
