// Run in a folder that holds Pyodide and numpy.zip. Writes compiled.json: the bytecode of every
// module that a page imports at its start, which only Pyodide's own Python can make.
import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.mjs";

const python = await loadPyodide();
python.unpackArchive(new Uint8Array(readFileSync("numpy.zip")), "zip", { extractDir: "/numpy" });
const compiled = python.runPython(`
import base64, json, py_compile, sys
from pathlib import Path
sys.path.append("/numpy")
import numpy.random, numpy.fft, numpy.ma, dataclasses, dis, fractions, html, textwrap

def bytecode(module):
    Path("/tmp/a.py").write_bytes(module.__loader__.get_data(module.__file__))
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile("/tmp/a.py", "/tmp/a.pyc", module.__file__, True, invalidation_mode=unchecked)
    return base64.b64encode(Path("/tmp/a.pyc").read_bytes()).decode()

files = {"python_stdlib.zip": {}, "numpy.zip": {}}
for module in list(sys.modules.values()):
    file = str(getattr(module, "__file__", ""))
    if file.startswith("/numpy/") and file.endswith(".py"):
        files["numpy.zip"][module.__spec__.cached.removeprefix("/numpy/")] = bytecode(module)
    elif file.endswith(".py") and hasattr(module.__loader__, "archive"):
        files["python_stdlib.zip"][file.partition(".zip/")[2] + "c"] = bytecode(module)
json.dumps(files)
`);
writeFileSync("compiled.json", compiled);
