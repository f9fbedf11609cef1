# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A waveform as volts, and those as each maker's scope saves them. Times are in microseconds."""

import io
import zipfile
from dataclasses import dataclass

import numpy as np
from waves import changes


@dataclass
class Record:
    """Times are in seconds. The second channel is a steady supply."""

    times: np.ndarray
    volts: np.ndarray
    supply: np.ndarray
    step: float

    def rows(self, template, per_second=1, per_volt=1):
        columns = (self.times * per_second, self.volts * per_volt, self.supply * per_volt)
        rows = enumerate(zip(*(column.tolist() for column in columns), strict=True))
        return "".join(template.format(n=n, t=t, v=v, s=s) + "\n" for n, (t, v, s) in rows)


def record(phases, rate=2e6, low=0.0, high=3.3, noise=0.03, tau=0.0, ringing=0.0, start=-200e-6):
    """``tau`` is the time constant of a rise, and ``ringing`` a share of the swing."""
    edges, end = changes(phases)
    marks, levels = (np.array(column, float) for column in zip(*edges, strict=True))
    micros = (np.arange(int(end * rate / 1e6)) + 0.37) * 1e6 / rate
    last = np.searchsorted(marks, micros) - 1
    since, level = np.where(last > 0, micros - marks[last], 1e6), levels[last]
    share = level * (1 - np.exp(-since / tau)) if tau else level
    share = share + ringing * (2 * level - 1) * np.exp(-since / 0.4) * np.sin(since * 20)
    dice = np.random.default_rng(1)
    volts, supply = (
        v + dice.normal(0, noise, len(micros)) for v in (low + (high - low) * share, 5)
    )
    return Record(start + np.arange(len(micros)) / rate, volts, supply, 1 / rate)


def _tektronix_tbs(r):
    """No heading: each channel has its settings, its times and its volts side by side."""
    lines = []
    for n, line in enumerate(r.rows("{t:016.12f},{v:9.5f}|{t:016.12f},{s:9.5f}").splitlines()):
        blocks = []
        for name, samples in zip(("CH1", "CH2"), line.split("|"), strict=True):
            settings = [
                f"Record Length,{len(r.times):e}",
                f"Sample Interval,{r.step:e}",
                ",",
                f"Source,{name}",
                "Vertical Units,V",
                "Horizontal Units,s",
            ]
            blocks.append(f"{settings[n] if n < len(settings) else ','},,{samples},")
        lines.append("".join(blocks) + "\n")
    return "".join(lines)


def session(r, logic=b"", chunk=5_000):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        probes = "capturefile=logic-1\nunitsize=1\nprobe1=D0\n" if logic else ""
        first = 2 if logic else 1
        names = f"analog{first}=EN\nanalog{first + 1}=VIN\n"
        files.writestr(
            "metadata", f"[device 1]\nsamplerate={round(1 / r.step)} Hz\n{probes}{names}"
        )
        files.writestr("logic-1-1", logic)
        for number, volts in enumerate((r.volts, r.supply), first):
            for n, at in enumerate(range(0, len(volts), chunk), 1):
                files.writestr(
                    f"analog-1-{number}-{n}", volts[at : at + chunk].astype("<f4").tobytes()
                )
    return archive.getvalue()


# Each layout, with the name of its first channel.
MAKERS = {
    "rigol": (
        "CH1",
        lambda r: (
            f"X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,{r.times[0]:e},{r.step:e}\n"
            + r.rows("{n},{v:.2e},{s:.2e},")
        ),
    ),
    "rigol, no index": (
        "CH1",
        lambda r: (
            f"CH1,CH2,Start,Increment,\nVolt,Volt,{r.times[0]:e},{r.step:e}\n"
            + r.rows("{v:.2e},{s:.2e},")
        ),
    ),
    "rigol, one channel and no index": (
        "CH1",
        lambda r: (
            f"X,CH1,Start,Increment,\nSequence,Volt,{r.times[0]:e},{r.step:e}\n"
            + r.rows(",{v:.2e},")
        ),
    ),
    "rigol, settings in the heading": (
        "CH1V",
        lambda r: f"CH1V,t0 ={r.times[0]:e}, tInc = {r.step:e},\n" + r.rows("{v:e},,"),
    ),
    "siglent": (
        "CH1",
        lambda r: (
            f"Record Length,Analog:{len(r.times)}\nSample Interval,CH1:{r.step:.13f}\n"
            "Vertical Units,CH1:V,,,\nHorizontal Units,us,,,\nSource,CH1\nSecond,Volt\n"
            + r.rows("{t: .11f},{v:.5f}")
        ),
    ),
    "keysight": (
        "1",
        lambda r: (
            f"x-axis,1,2\nsecond,Volt,Volt\n{r.times[0] - r.step:+E},,\n"
            + r.rows("{t:+.8E},{v:+E},{s:+E}")
        ),
    ),
    "tektronix tbs": ("CH1", _tektronix_tbs),
    "tektronix mdo": (
        "CH1",
        lambda r: (
            f"Model,X\n\nHorizontal Units,s\nSample Interval,{r.step:g}\nVertical Units,V\n"
            ",\nLabel,\nTIME,CH1,CH2\n" + r.rows("{t:.5e},{v:.3g},{s:.3g}")
        ),
    ),
    "picoscope": (
        "Channel A",
        lambda r: (
            "Time,Channel A,Channel B\n(ms),(V),(V)\n\n" + r.rows("{t:.8f},{v:.8f},{s:.8f}", 1e3)
        ),
    ),
    "picoscope, in German": (
        "Kanal A",
        lambda r: (
            "Zeit;Kanal A\n(us);(mV)\n\n" + r.rows("{t:.3f};{v:.2f}", 1e6, 1e3).replace(".", ",")
        ),
    ),
    "picoscope, whole nanoseconds": (
        "Channel A",
        lambda r: "Time\tChannel A\n(ns)\t(mV)\n\n" + r.rows("{t:.0f}\t{v:.0f}", 1e9, 1e3),
    ),
    "waveforms": (
        "Channel 1",
        lambda r: (
            f"#Digilent WaveForms\n#Sample rate: {1 / r.step:g}Hz\n\n"
            "Time (s),Channel 1 (V),Channel 2 (V)\n" + r.rows("{t},{v},{s}")
        ),
    ),
    "saleae": (
        "Channel 0",
        lambda r: "Time [s],Channel 0,Channel 1\n" + r.rows("{t:.9f},{v:.3f},{s:.3f}"),
    ),
    "gw instek, counts": (
        "CH2",
        lambda r: (
            f"Memory Length,{len(r.times)}\nSource,CH2\nVertical Units,V\nVertical Scale,2.00E-01\n"
            f"Sampling Period,{r.step:.2E}\nTime, \nMode,Fast\nWaveform Data,\n"
            + r.rows("{v:.0f},", per_volt=25 / 0.2).replace("-0,", "0,")
        ),
    ),
    "gw instek, volts": (
        "CH2",
        lambda r: (
            f"Memory Length,{len(r.times)}\nSource,CH2\nVertical Units,V\nVertical Scale,2.00E+00\n"
            "Mode,Detail\nWaveform Data,\n" + r.rows("{t:+.6E},{v:.2E},")
        ),
    ),
    "hantek, millivolts": (
        "1",
        lambda r: (
            "#timebase=200000(ns)\n,#voltbase=500000(uV)\n" + r.rows("{t:.5E},{v:.3f}", 1, 1e3)
        ),
    ),
    "hantek, no times": (
        "CH2",
        lambda r: (
            f"#CHANNEL:CH2\n#CLOCK={r.step * 1e9:g}nS\n#UNITS:mV\n\n" + r.rows("{v:.1f}", 1, 1e3)
        ),
    ),
    "owon": ("CH1", lambda r: "#,Time(us),CH1(mV)\n" + r.rows("{n},{t:.4f},{v:.2f}", -1e6, 1e3)),
    "tektronix, peak detect": (
        "CH3",
        lambda r: (
            "Vertical Units,V,\nTIME,CH3,CH3 Peak Detect\n" + r.rows("{t:.5e},{v:.3f},{v:.1f}")
        ),
    ),
    "ngspice": ("1", lambda r: r.rows(" {t: .8e} {v: .8e} {t: .8e} {s: .8e} ")),
    "ngspice, with names": ("v(en)", lambda r: " time   v(en)\n" + r.rows(" {t: .8e}  {v: .8e}")),
    "numpy": ("EN", lambda r: "# time (ms),EN (mV)\n" + r.rows("{t:.6e},{v:.6e}", 1e3, 1e3)),
    "bare": ("1", lambda r: r.rows("{t:.9f},{v:g}")),
}
