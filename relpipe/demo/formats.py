"""Write simulated readings as instruments and people write them."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from relpipe.stats.estimate import Floats


def moments(start: datetime, hours: Floats) -> list[datetime]:
    """Return the times that lie `hours` after `start`, to the nearest second."""
    return [start + timedelta(seconds=round(hour * 3600)) for hour in hours.tolist()]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return "".join(",".join(map(str, row)) + "\r\n" for row in (header, *rows)).encode()


def benchlink(times: Sequence[datetime], channels: Sequence[int], amperes: Floats, serial: str) -> bytes:
    """Write a BenchLink Data Logger 3 export: UTF-16, settings first, and an alarm column after each channel."""
    settings = [
        "Name:,Simulated data",
        "Owner:,",
        "Comments:,Simulated data",
        f"Acquisition Date:,{times[0]:%m/%d/%Y %H:%M:%S}",
        f"&Instrument:,34972A,Address:,USB0::0x0957::0x2007::{serial}::INSTR,Modules:,1,Slot1:,34901A",
        f"Total Channels:,{len(channels)}",
        "Channel,Name,Function,Range,Resolution,AdvSettings,Scale,Gain,Offset,Label,Test,Low,High,HWAlarm",
        *(f"{channel},,DC Current,Auto,5.5,,False,1,0,ADC,Off,0,1,Alarm 1" for channel in channels),
        "Scan  Control:,Start Action:,Immediately,Stop Action:,User Terminated",
        "Scan,Time," + ",".join(f"{channel} (ADC),Alarm {channel}" for channel in channels),
    ]
    scans = (
        f"{number},{time:%m/%d/%Y %H:%M:%S}:000," + ",".join(f"{value:.5E},0" for value in row)
        for number, (time, row) in enumerate(zip(times, amperes, strict=True), 1)
    )
    return "".join(line + "\r\n" for line in (*settings, *scans)).encode("utf-16")


def usb_stick(times: Sequence[datetime], channels: Sequence[tuple[int, str]], values: Floats) -> bytes:
    """Write a DAQ970A's log to a USB stick. Each channel is given by its number and its unit."""
    header = ["Sweep #", "Time", *(f"Chan {number} ({unit})" for number, unit in channels)]
    rows = (
        [number, f"{time:%m/%d/%Y %H:%M:%S}.000", *(f"{value:+.8E}" for value in row)]
        for number, (time, row) in enumerate(zip(times, values, strict=True), 1)
    )
    return table(header, rows)


def chamber_log(times: Sequence[datetime], columns: dict[str, Floats]) -> bytes:
    rows = zip(times, *columns.values(), strict=True)
    return table(["Timestamp", *columns], ([time, *(f"{value:.1f}" for value in row)] for time, *row in rows))
