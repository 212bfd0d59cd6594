"""A figure in a notebook that was run and saved, with today's ipywidgets and with Colab's."""

import base64
import io
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image, ImageColor

from wrmc import live
from wrmc.live.notebook import WIDGET

pytestmark = pytest.mark.kernel

FIGURE = """
import ipywidgets
from wrmc import live

@live.figure(live.Slider("k", [1, 2, 3], play=True), panels=2, description="Bars.")
def bars(left, right):
    (bar,) = right.bar([0], [1], color=live.COLOR["recycled"])
    return lambda k: bar.set_height(1 / k) or f"k is {k}"
"""
PLAY = """
*_, slider, player, readout = bars._view.box.children
player.value = 2
print(ipywidgets.__version__, slider.value, "k is 3" in readout.value)
"""
RUN = """
import json, sys, nbclient, nbformat
print(json.dumps(nbclient.execute(nbformat.read(sys.stdin, 4), kernel_name="python3").cells))
"""


@pytest.mark.parametrize("version", [None, "7.7.1"])
def test_a_figure_is_a_widget_and_a_still(version, tmp_path):
    if version:  # This needs pip's index.
        wanted = f"ipywidgets=={version}", "ipython_genutils"
        pip = sys.executable, "-m", "pip", "install", "-q", "--no-deps", f"--target={tmp_path}"
        subprocess.run([*pip, *wanted], check=True)
    notebook = new_notebook(cells=[new_code_cell(FIGURE), new_code_cell(PLAY)])
    run = subprocess.run(
        [sys.executable, "-c", RUN],
        input=json.dumps(notebook).encode(),
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        stdout=subprocess.PIPE,
        check=True,
    )
    (figure,), (report,) = (cell["outputs"] for cell in json.loads(run.stdout))
    used, *played = report["text"].split()
    assert (used, played) == (version or used, ["3", "True"])
    assert figure["data"].keys() == {WIDGET, "image/png", "text/plain"}
    still = np.array(Image.open(io.BytesIO(base64.b64decode(figure["data"]["image/png"]))))
    left, right = np.split((still == ImageColor.getrgb(live.COLOR["recycled"])).all(axis=2), 2, 1)
    assert left.mean() == 0
    assert right.mean() > 0.3
    assert still[0, 0].tolist() == [255, 255, 255]
