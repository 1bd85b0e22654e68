# Ibex's fast multiplier, with its divider idle. Copy this file and ibex-harness.sv into a checkout of github.com/lowRISC/ibex.
sources:
  - rtl/ibex_pkg.sv
  - rtl/ibex_alu.sv
  - rtl/ibex_multdiv_fast.sv
  - rtl/ibex_ex_block.sv
  - ibex-harness.sv
includes: [vendor/lowrisc_ip/ip/prim/rtl, vendor/lowrisc_ip/dv/sv/dv_utils]
top: ibex_harness
scope: ex.gen_multdiv_fast.multdiv_i
clock: clk
tie: { divide: 0 }
setup: [{ rst_n: 0, enable: 0 }]
steps: [{ rst_n: 1, enable: 1 }]
ready: valid
latency: 4
modes:
  mul: { tie: { operator: 0, signed_mode: 0 }, numbers: int }
  mulh: { tie: { operator: 1, signed_mode: 3 }, shift: 32, numbers: int }
  mulhsu: { tie: { operator: 1, signed_mode: 1 }, shift: 32, numbers: { a: int, b: uint } }
  mulhu: { tie: { operator: 1, signed_mode: 0 }, shift: 32, numbers: uint }
