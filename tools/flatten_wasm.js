// node flatten_wasm.js PACKAGE FOLDER ARGUMENT...
//
// Compiles with the WebAssembly MiniZinc of the npm package in PACKAGE, which sees the files of
// FOLDER and nothing else. The file that --fzn names is written back into FOLDER.
// The package's own entry point for Node only starts a native MiniZinc, so this poses as the
// browser that its worker expects.
const fs = require("fs");
const path = require("path");
const vm = require("vm");

const [packageFolder, folder, ...args] = process.argv.slice(2);
const dist = path.resolve(packageFolder, "dist");
const target = args[args.indexOf("--fzn") + 1];

function filesBelow(relative) {
  return fs.readdirSync(path.join(folder, relative), { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(relative, entry.name);
    return entry.isDirectory()
      ? filesBelow(name)
      : [[name, fs.readFileSync(path.join(folder, name), "utf8")]];
  });
}

let send;
Object.assign(globalThis, {
  require,
  __dirname: dist,
  addEventListener(_, handler) {
    send = (data) => handler({ data });
  },
  postMessage(reply) {
    if (reply.type === "ready") {
      const files = Object.fromEntries(filesBelow(""));
      setImmediate(send, { files, args: ["--compile", ...args], outputFiles: [target] });
    } else if (reply.type === "exit") {
      if (reply.code === 0) fs.writeFileSync(path.join(folder, target), reply.outputFiles[target]);
      // The worker would keep the process alive.
      process.stderr.write(reply.stderr ?? "", () => process.exit(reply.code));
    }
  },
});
process.exitCode = 1;
vm.runInThisContext(fs.readFileSync(path.join(dist, "minizinc-worker.js"), "utf8"));
send({ wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") });
