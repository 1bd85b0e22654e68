# int8 dot-product unit: 16 products and a 32-bit partial sum
sources:
  - rtl/dot_product.v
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
top: dot_product
parameters: { MULTIPLIER: booth }
op: dot
signed: true
products: [{ a: 'a[7:0]', b: 'b[7:0]', repeat: 16 }]
addend: sum_in
result: sum
