# NVDLA's MAC cell in int8 mode: two sums of 64 products. Copy this file into a checkout of github.com/nvdla/hw (nvdlav1).
sources:
  - vmod/nvdla/cmac/NV_NVDLA_CMAC_CORE_mac.v
  - vmod/nvdla/cmac/NV_NVDLA_CMAC_CORE_MAC_exp.v
  - vmod/nvdla/cmac/NV_NVDLA_CMAC_CORE_MAC_mul.v
  - vmod/nvdla/cmac/NV_NVDLA_CMAC_CORE_MAC_nan.v
  - vmod/vlibs/NV_DW02_tree.v
  - vmod/vlibs/NV_DW_minmax.v
defines: [DESIGNWARE_NOEXIST, SYNTHESIS]
top: NV_NVDLA_CMAC_CORE_mac
clock: [nvdla_core_clk, nvdla_wg_clk]
tie:
  cfg_is_int8: 1
  cfg_is_int16: 0
  cfg_is_fp16: 0
  cfg_is_wg: 0
  # No operand is skipped as a zero.
  wt_actv_nz: -1
  dat_actv_nz: -1
  # Floating point only
  wt_actv_nan: 0
  wt_sd_exp: 0
  wt_sd_mask: 0
  wt_sd_pvld: 0
  dat_actv_nan: 0
  dat_pre_exp: 0
  dat_pre_mask: 0
  dat_pre_pvld: 0
  dat_pre_stripe_st: 0
  dat_pre_stripe_end: 0
# The mode has a pipeline of its own, and must enter two cycles before the operands.
setup:
  - { nvdla_core_rstn: 0, cfg_reg_en: 0, wt_actv_pvld: 0, dat_actv_pvld: 0 }
  - { nvdla_core_rstn: 1, cfg_reg_en: 1 }
  - { cfg_reg_en: 0 }
steps:
  - { wt_actv_pvld: -1, dat_actv_pvld: -1 }
  - { wt_actv_pvld: 0, dat_actv_pvld: 0 }
ready: mac_out_pvld
latency: 2
watch: [mac_out_nan]
ignore: ['mac_out_data[175:44]'] # Winograd only
op: dot
signed: true
lanes:
  - products: [{ a: 'wt_actv_data[7:0]', b: 'dat_actv_data[7:0]', repeat: 64, stride: 16 }]
    result: mac_out_data[21:0]
  - products: [{ a: 'wt_actv_data[15:8]', b: 'dat_actv_data[15:8]', repeat: 64, stride: 16 }]
    result: mac_out_data[43:22]
