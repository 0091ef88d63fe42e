// Python runs here, so that the page stays alive and can stop it.
import { loadPyodide } from "./pyodide/pyodide.mjs";

const near = (name) => new URL(name, import.meta.url).href;

async function download(name) {
  const response = await fetch(near(name));
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  return [name, new Uint8Array(await response.arrayBuffer())];
}

async function start() {
  postMessage({ loading: "Loading Python" });
  const [pyodide, ...archives] = await Promise.all([
    loadPyodide({ indexURL: near("pyodide/"), stdLibURL: near("python.zip") }),
    download("libraries.zip"),
    download("symact.zip"),
  ]);
  postMessage({ loading: "Loading symact" });
  for (const [name, bytes] of archives) pyodide.FS.writeFile(`/${name}`, bytes, { canOwn: true });
  return pyodide.runPython(`
import gc, sys
sys.path[:0] = ["/symact.zip", "/libraries.zip"]
gc.disable()
from symact.web.answers import answer
gc.freeze()
gc.set_threshold(100_000)
gc.enable()
answer
`);
}

const started = start();
started.then(
  () => postMessage({ ready: true }),
  (error) => postMessage({ failed: `The page could not start: ${error.message}` }),
);

onmessage = async ({ data: { task, fields } }) => {
  const answer = await started;
  try {
    answer(task, JSON.stringify(fields), (block) => postMessage({ block: JSON.parse(block) }));
    postMessage({ done: true });
  } catch (error) {
    postMessage({ crashed: `Python stopped on this input: ${error.message}` });
  }
};
