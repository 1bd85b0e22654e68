# int8 processing element of an output-stationary systolic array, on sums of 32 products
sources:
  - rtl/processing_element.v
  - rtl/int8_product.v
  - rtl/array_multiplier.v
  - rtl/booth.v
  - rtl/dadda.v
  - rtl/wallace.v
  - rtl/baugh_wooley.v
  - rtl/booth_recoding.v
  - rtl/booth_rows.v
  - rtl/booth_tree.v
  - rtl/dadda_tree.v
  - rtl/carry_save_row.v
  - rtl/counters.v
  - rtl/lookahead_adder.v
  - rtl/adder_bits.v
top: processing_element
parameters: { MULTIPLIER: booth }
op: dot
clock: clk
setup: [{ clear: 1 }]
steps: [{ clear: 0 }]
products: [{ a: a_in, b: b_in }]
accumulate: 32
latency: 0
result: sum
watch: [a_out, b_out]
