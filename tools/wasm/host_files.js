// Shows the machine's folders inside Emscripten's file system, under their own paths.
// The npm package was built without Emscripten's NODEFS, which would do this.
const fs = require("fs");
const path = require("path");

const NO_SUCH_FILE = 44;
const ACCESS_MODE = 3; // the bits of open()'s flags that are 0 for reading only

// Each node is an in-memory one, filled when it is first looked up and written back when closed.
function hostFileSystem(FS) {
  const memory = FS.filesystems.MEMFS;

  function createNode(parent, name, place) {
    const stat = fs.lstatSync(place, { throwIfNoEntry: false });
    if (!stat || !(stat.isFile() || stat.isDirectory() || stat.isSymbolicLink())) {
      throw new FS.ErrnoError(NO_SUCH_FILE);
    }
    const node = Object.assign(memory.createNode(parent, name, stat.mode, 0), { place });
    if (stat.isSymbolicLink()) node.link = fs.readlinkSync(place);
    else if (stat.isDirectory()) node.node_ops = { ...node.node_ops, ...folderOperations };
    else {
      Object.assign(node, { contents: fs.readFileSync(place), usedBytes: stat.size });
      node.stream_ops = { ...node.stream_ops, close };
    }
    return node;
  }

  function close({ node, flags }) {
    if (flags & ACCESS_MODE) fs.writeFileSync(node.place, memory.getFileDataAsTypedArray(node));
  }

  const folderOperations = {
    lookup: (parent, name) => createNode(parent, name, path.join(parent.place, name)),
    readdir: (node) => [".", "..", ...fs.readdirSync(node.place)],
    mknod(parent, name, mode) {
      const place = path.join(parent.place, name);
      if (FS.isDir(mode)) fs.mkdirSync(place);
      else fs.writeFileSync(place, "");
      return createNode(parent, name, place);
    },
    unlink: (parent, name) => fs.unlinkSync(path.join(parent.place, name)),
    rmdir: (parent, name) => fs.rmdirSync(path.join(parent.place, name)),
  };

  return { mount: ({ mountpoint }) => createNode(null, "/", fs.realpathSync(mountpoint)) };
}

// /usr/share stays hidden: it may hold the solvers and the library of another MiniZinc.
function mountHost(FS) {
  const host = hostFileSystem(FS);
  const inside = (folder) => fs.readdirSync(folder).map((name) => path.join(folder, name));
  for (const place of [...inside("/"), ...inside("/usr")]) {
    if (["/dev", "/proc", "/usr", "/usr/share"].includes(place)) continue;
    if (!fs.statSync(place, { throwIfNoEntry: false })?.isDirectory()) continue;
    FS.mkdirTree(place);
    FS.mount(host, {}, place);
  }
}

module.exports = { mountHost };
