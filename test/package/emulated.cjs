// Without binfmt_misc, an emulated Node cannot start its own program, as koffi's install and the guard do.
// `execPath` must stay as it is, since koffi reads that file to tell the processor's ABI.
const children = require('node:child_process');

const runnable = (file) =>
  file === process.execPath && process.arch !== process.env.HOST_ARCH ? process.env.EMULATED_NODE : file;
const [{ spawnSync }, { spawn }] = [children, children.ChildProcess.prototype];

children.spawnSync = (file, ...rest) => spawnSync(runnable(file), ...rest);
children.ChildProcess.prototype.spawn = function (options) {
  return spawn.call(this, { ...options, file: runnable(options.file) });
};
