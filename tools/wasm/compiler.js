// The WebAssembly MiniZinc of the npm package, as a function from arguments to a finished run.
// The package's own entry point for Node only starts a native MiniZinc, so this poses as the
// browser that its worker expects.
const fs = require("fs");
const path = require("path");
const v8 = require("v8");
const vm = require("vm");
const { mountHost } = require("./host_files.js");

const PREFIX = path.resolve(__dirname, "../../build/npm");
const DIST = path.join(PREFIX, "node_modules/minizinc/dist");
const SHARE = path.join(DIST, "share");

function replaceOnce(text, old, replacement) {
  if (text.split(old).length !== 2) throw new Error(`the npm package has changed around ${old}`);
  return text.replace(old, replacement);
}

// Resolves to Emscripten's module. The worker keeps that to itself, and has no use for an
// environment, so two of its settings are rewritten.
function instantiate(preRun) {
  let source = fs.readFileSync(path.join(DIST, "minizinc-worker.js"), "utf8");
  source = replaceOnce(source, "noInitialRun:", "...moduleSettings,noInitialRun:");
  source = replaceOnce(source, 'HOME:"/home/web_user"', "...process.env");
  return new Promise((resolve) => {
    let module;
    Object.assign(globalThis, {
      require,
      __dirname: DIST,
      moduleSettings: {
        locateFile: (name) => path.join(DIST, name),
        preRun: [(loaded) => preRun((module = loaded))],
      },
      addEventListener: (_, handler) => handler({ data: {} }),
      postMessage: () => resolve(module),
    });
    vm.runInThisContext(source);
  });
}

// `fzn-adaptive learn` reads the standard library itself, so it has to be on the disk.
function unpackLibrary(FS) {
  function copy(from, to) {
    if (!FS.isDir(FS.stat(from).mode)) return fs.writeFileSync(to, FS.readFile(from));
    fs.mkdirSync(to, { recursive: true });
    for (const name of FS.readdir(from).slice(2)) copy(`${from}/${name}`, path.join(to, name));
  }
  const partial = fs.mkdtempSync(SHARE);
  copy("/usr/share/minizinc", partial);
  fs.renameSync(partial, SHARE);
}

async function loadCompiler() {
  // Node would spend longer on compiling the WebAssembly than on running it.
  v8.setFlagsFromString("--liftoff-only");
  v8.setFlagsFromString("--wasm-lazy-compilation");
  v8.setFlagsFromString("--wasm-lazy-validation");
  // Whoever asks where the library is gets the copy on the disk. The built-in one is read faster.
  if (process.argv.includes("--config-dirs")) process.env.MZN_STDLIB_DIR = SHARE;

  let nextInput, output, errors;
  const module = await instantiate(({ FS }) =>
    FS.init(
      () => nextInput(),
      (byte) => output.push(byte),
      (byte) => errors.push(byte),
    ),
  );
  if (!fs.existsSync(SHARE)) unpackLibrary(module.FS); // during `make newest-minizinc`
  mountHost(module.FS);
  module.FS.chdir(process.cwd());

  return function run(args, readInput = () => fs.readFileSync(0)) {
    let input;
    nextInput = () => (input ??= readInput().values()).next().value ?? null;
    [output, errors] = [[], []];
    const status = module.callMain([...args]);
    return { status, stdout: Buffer.from(output), stderr: Buffer.from(errors) };
  };
}

module.exports = { loadCompiler };
