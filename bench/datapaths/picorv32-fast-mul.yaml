# PicoRV32's pipelined multiplier. Copy this file into a checkout of github.com/YosysHQ/picorv32.
sources: [picorv32.v]
top: picorv32_pcpi_fast_mul
clock: clk
setup: [{ resetn: 0, pcpi_valid: 0 }]
steps: [{ resetn: 1, pcpi_valid: 1 }]
ready: pcpi_ready
latency: 4
watch: [pcpi_wr, pcpi_wait]
lanes: [{ a: pcpi_rs1, b: pcpi_rs2, result: pcpi_rd }]
modes:
  mul: { tie: { pcpi_insn: 0x02000033 }, numbers: int }
  mulh: { tie: { pcpi_insn: 0x02001033 }, shift: 32, numbers: int }
  mulhsu: { tie: { pcpi_insn: 0x02002033 }, shift: 32, numbers: { a: int, b: uint } }
  mulhu: { tie: { pcpi_insn: 0x02003033 }, shift: 32, numbers: uint }
