// node compile.mjs SOURCE TARGET ...: each archive with bytecode in place of its Python files.
import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

const pyodide = await loadPyodide();
const compile = pyodide.runPython(`
import marshal, warnings, zipfile
from importlib.util import MAGIC_NUMBER

warnings.simplefilter("ignore", SyntaxWarning)

def compile_archive():
    with zipfile.ZipFile("source") as source, zipfile.ZipFile("target", "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith(".py"):
                # SymPy's docstrings are a third of its size.
                code = compile(content, name, "exec", optimize=2 * name.startswith("sympy/"), dont_inherit=True)
                name, content = name + "c", MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            target.writestr(name, content)

compile_archive
`);
for (let place = 2; place < process.argv.length; place += 2) {
  pyodide.FS.writeFile("source", readFileSync(process.argv[place]));
  compile();
  writeFileSync(process.argv[place + 1], pyodide.FS.readFile("target"));
}
