// Shift-and-add multiplier for RISC-V's MUL, MULH, MULHSU and MULHU, one bit of b in each cycle.
//
// `start` takes a, b and op. WIDTH cycles later `done` rises, and it stays with the result until the next start.
module iterative #(
    parameter WIDTH = 32
) (
    input              clk,
    input              reset,
    input              start,
    input  [1:0]       op,  // the instruction's funct3: 0 MUL, 1 MULH, 2 MULHSU, 3 MULHU
    input  [WIDTH-1:0] a, b,
    output [WIDTH-1:0] p,
    output             done
);
  wire busy, last, high, a_signed, b_signed;
  wire [WIDTH:0] multiplicand, upper;
  wire [WIDTH+1:0] sum;
  wire [WIDTH-1:0] lower;

  iterative_decoder decoder (
      .clk(clk), .start(start), .op(op), .a_signed(a_signed), .b_signed(b_signed), .high(high)
  );

  iterative_sequencer #(.CYCLES(WIDTH)) sequencer (
      .clk(clk), .reset(reset), .start(start), .busy(busy), .last(last), .done(done)
  );

  iterative_register #(.WIDTH(WIDTH + 1)) multiplicand_register (
      .clk(clk), .enable(start), .d({a_signed & a[WIDTH-1], a}), .q(multiplicand)
  );

  // The top bit of a signed b counts negative.
  iterative_adder #(.WIDTH(WIDTH + 1)) adder (
      .x(upper), .y(multiplicand), .enable(lower[0]), .subtract(last & b_signed), .sum(sum)
  );

  // The product moves in from the top as b moves out.
  iterative_register #(.WIDTH(WIDTH + WIDTH + 1)) product_register (
      .clk(clk),
      .enable(start | busy),
      .d(start ? {{(WIDTH + 1) {1'b0}}, b} : {sum, lower[WIDTH-1:1]}),
      .q({upper, lower})
  );

  assign p = high ? upper[WIDTH-1:0] : lower;
endmodule

// a's sign is needed at the start alone. The other two are kept.
module iterative_decoder (
    input       clk,
    input       start,
    input [1:0] op,
    output      a_signed,
    output reg  b_signed, high
);
  assign a_signed = op[0] ^ op[1];

  always @(posedge clk)
    if (start) begin
      b_signed <= op[0] & ~op[1];
      high <= op[0] | op[1];
    end
endmodule

module iterative_sequencer #(
    parameter CYCLES = 32
) (
    input      clk, reset, start,
    output reg busy, done,
    output     last
);
  reg [$clog2(CYCLES)-1:0] left;

  assign last = left == 0;

  always @(posedge clk) begin
    if (start) left <= CYCLES - 1;
    else if (busy) left <= left - 1'b1;

    if (reset) {busy, done} <= 2'b00;
    else if (start) {busy, done} <= 2'b10;
    else if (busy & last) {busy, done} <= 2'b01;
  end
endmodule

module iterative_register #(
    parameter WIDTH = 32
) (
    input                  clk, enable,
    input      [WIDTH-1:0] d,
    output reg [WIDTH-1:0] q
);
  always @(posedge clk) if (enable) q <= d;
endmodule

// Of two signed numbers: x, x + y or x - y.
module iterative_adder #(
    parameter WIDTH = 33
) (
    input  [WIDTH-1:0] x, y,
    input              enable, subtract,
    output [WIDTH:0]   sum
);
  wire [WIDTH:0] left = {x[WIDTH-1], x};
  wire [WIDTH:0] right = ({y[WIDTH-1], y} & {(WIDTH + 1) {enable}}) ^ {(WIDTH + 1) {subtract}};
  wire [WIDTH+1:0] carry;

  assign carry[0] = subtract;

  genvar i;

  for (i = 0; i <= WIDTH; i = i + 1) begin : column
    full_adder adder (.x(left[i]), .y(right[i]), .z(carry[i]), .sum(sum[i]), .carry(carry[i+1]));
  end
endmodule
