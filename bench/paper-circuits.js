// Design files for the paper's four netlists, which stay in the user's own copy of finjenv.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';

const lane = (operand, result) => ({
  a: `op_a_dat[${operand}]`,
  b: `op_b_dat[${operand}]`,
  result: `res_a[${result}] + res_b[${result}] + 0xAB00`,
});

const DESIGNS = {
  A: { source: 'aux/dadda_7to3_RCLA_gatelvl_nangate.v' },
  B: { source: 'aux/dadda_3to2_hanc.v' },
  C: { source: 'circuit_a/boothmul.v' },
  D: {
    source: 'circuit_b/NV_NVDLA_CMAC_CORE_MAC_mul.v',
    tie: { cfg_is_int8: 1, cfg_is_fp16: 0, exp_sft: 0, op_a_nz: 3, op_b_nz: 3, op_a_pvld: 1, op_b_pvld: 1 },
    clock: 'nvdla_core_clk',
    setup: [{ nvdla_core_rstn: 0, cfg_reg_en: 1 }, { nvdla_core_rstn: 1 }, { cfg_reg_en: 0 }],
    latency: 0,
    ignore: ['res_tag'],
    lanes: [lane('15:8', '31:16'), lane('7:0', '15:0')],
  },
};

export const PAPER_WORKLOADS = ['lenet5', 'resnet18', 'resnet50', 'random8'];

/** The paper counts a module that holds only `assign` as a cell, so each of those, all of one bit, becomes a buffer. */
export function withBuffers(verilog) {
  return verilog.replace(/\bmodule\b.*?\bendmodule\b/gs, (module) => {
    const hasInstances = /\(\s*\./.test(module);
    let buffers = 0;
    return hasInstances
      ? module
      : module.replace(
          /\bassign\s+(.+?)\s*=\s*(.+?);/g,
          (_, to, from) => `BUF_X1 buffer${buffers++} (.A(${from}), .Z(${to}));`,
        );
  });
}

/** Writes A.yaml to D.yaml into a folder, with `edit`ed copies of the netlists if need be. Returns their paths by letter. */
export function writeDesigns(finjenv, liberty, folder, edit) {
  const paths = Object.entries(DESIGNS).map(([letter, { source, ...rest }]) => {
    const original = resolve(finjenv, 'sources', source);
    const netlist = edit ? resolve(folder, `${letter}.v`) : original;
    if (edit) writeFileSync(netlist, edit(readFileSync(original, 'utf8')));
    const path = join(folder, `${letter}.yaml`);
    writeFileSync(path, stringify({ sources: [netlist], liberty: resolve(liberty), signed: true, ...rest }));
    return [letter, path];
  });
  return Object.fromEntries(paths);
}

/** The options of `run` for the authors' way: they collapse by pins, and then force each listed fault on its net. */
export async function asPublished(run, circuit) {
  const faults = circuit.replace(/yaml$/, 'faults.csv');
  const onCampaign = (_, classes) =>
    writeFileSync(faults, ['site,stuck', ...classes.map(({ site, stuck }) => `${site},${stuck}`)].join('\n'));
  await run({ circuits: [circuit], traces: ['random:8:1'], onCampaign });
  return { faults, pinFaults: 'net', red: 'symmetric' };
}
