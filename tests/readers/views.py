"""Tables and records as plain lists, for comparing."""

import math


def plain(values):
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values.tolist()]


def channels(record):
    return {channel.label: plain(channel.values) for channel in record.channels}


def measured(table):
    return {
        (column.label, column.unit): table.data[f"c{at}"].to_pylist()
        for at, column in enumerate(table.columns)
        if column.role == "measured"
    }


def times(table):
    return [stamp.isoformat(" ").removesuffix("000") for stamp in table.data["timestamp"].to_pylist()]


def skipped(table):
    return {entry.reason: (entry.count, entry.first_line) for entry in table.skipped}
