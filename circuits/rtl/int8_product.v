// One of the signed 8 x 8 multipliers, chosen by its name.
module int8_product #(
    parameter [63:0] MULTIPLIER = "booth"
) (
    input  signed [7:0]  a, b,
    output signed [15:0] p
);
  case (MULTIPLIER)
    "array":   array_multiplier #(.WIDTH(8)) core (.a(a), .b(b), .p(p));
    "booth":   booth #(.WIDTH(8)) core (.a(a), .b(b), .p(p));
    "dadda":   dadda #(.WIDTH(8)) core (.a(a), .b(b), .p(p));
    "wallace": wallace #(.WIDTH(8)) core (.a(a), .b(b), .p(p));
    default:   MULTIPLIER_must_be_array_booth_dadda_or_wallace core (.p(p));
  endcase
endmodule

// sum = x + y, where the signed y is narrower.
module sum_adder #(
    parameter WIDTH = 32,
    parameter NARROW = 16
) (
    input  [WIDTH-1:0]  x,
    input  [NARROW-1:0] y,
    output [WIDTH-1:0]  sum
);
  lookahead_adder #(.WIDTH(WIDTH)) core (.x(x), .y({{(WIDTH - NARROW) {y[NARROW-1]}}, y}), .sum(sum));
endmodule
