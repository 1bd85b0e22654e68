// A processing element of an output-stationary systolic array. It adds up its int8 products, and
// hands each operand on to its neighbour a cycle later.
module processing_element #(
    parameter [63:0] MULTIPLIER = "booth",
    parameter SUM_WIDTH = 32
) (
    input                         clk,
    input                         clear,
    input  signed [7:0]           a_in, b_in,
    output signed [7:0]           a_out, b_out,
    output signed [SUM_WIDTH-1:0] sum
);
  wire [15:0] product;
  wire [SUM_WIDTH-1:0] next;

  int8_product #(.MULTIPLIER(MULTIPLIER)) multiplier (.a(a_in), .b(b_in), .p(product));

  sum_adder #(.WIDTH(SUM_WIDTH), .NARROW(16)) adder (.x(sum), .y(product), .sum(next));

  sum_register #(.WIDTH(SUM_WIDTH)) accumulator (.clk(clk), .clear(clear), .d(next), .q(sum));

  operand_registers forwarding (.clk(clk), .d({a_in, b_in}), .q({a_out, b_out}));
endmodule

module sum_register #(
    parameter WIDTH = 32
) (
    input                  clk, clear,
    input      [WIDTH-1:0] d,
    output reg [WIDTH-1:0] q
);
  always @(posedge clk) q <= d & {WIDTH{~clear}};
endmodule

module operand_registers (
    input             clk,
    input      [15:0] d,
    output reg [15:0] q
);
  always @(posedge clk) q <= d;
endmodule
