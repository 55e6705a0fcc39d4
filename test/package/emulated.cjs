// Without binfmt_misc, an emulated Node cannot start its own program, as koffi's install and the guard do.
if (process.arch !== process.env.HOST_ARCH) process.execPath = process.env.EMULATED_NODE;
