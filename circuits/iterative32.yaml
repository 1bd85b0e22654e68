# 32-bit shift-and-add multiplier with a handshake, for RISC-V's four multiplications
sources:
  - rtl/iterative.v
  - rtl/counters.v
top: iterative
clock: clk
setup: [{ reset: 1 }]
steps: [{ reset: 0, start: 1 }, { start: 0 }]
ready: done
latency: 34
modes:
  mul: { tie: { op: 0 }, numbers: int }
  mulh: { tie: { op: 1 }, shift: 32, numbers: int }
  mulhsu: { tie: { op: 2 }, shift: 32, numbers: { a: int, b: uint } }
  mulhu: { tie: { op: 3 }, shift: 32, numbers: uint }
