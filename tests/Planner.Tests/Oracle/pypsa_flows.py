"""Runs PyPSA's linear power flow on exported folders.

Usage: python pypsa_flows.py FOLDER... For each it prints lines of the folder's place, a branch's buses and its MW.
"""

import logging
import sys
import warnings

import pypsa

logging.disable(logging.CRITICAL)
warnings.filterwarnings("ignore")

for at, folder in enumerate(sys.argv[1:]):
    network = pypsa.Network(folder)
    network.lpf()
    for static, series in ((network.lines, network.lines_t), (network.transformers, network.transformers_t)):
        for name, row in static.iterrows():
            print(at, row.bus0, row.bus1, series.p0[name].iloc[0], sep="\t")
