// An int8 dot-product unit: sum = sum_in + the products of the bytes of a and b.
module dot_product #(
    parameter [63:0] MULTIPLIER = "booth",
    parameter SUM_WIDTH = 32
) (
    input         [127:0]         a, b,
    input  signed [SUM_WIDTH-1:0] sum_in,
    output signed [SUM_WIDTH-1:0] sum
);
  wire [255:0] products;
  wire [19:0] total;

  multiplier_bank #(.MULTIPLIER(MULTIPLIER)) multipliers (.a(a), .b(b), .products(products));

  product_tree adder_tree (.products(products), .total(total));

  sum_adder #(.WIDTH(SUM_WIDTH), .NARROW(20)) final_adder (.x(sum_in), .y(total), .sum(sum));
endmodule

module multiplier_bank #(
    parameter [63:0] MULTIPLIER = "booth"
) (
    input  [127:0] a, b,
    output [255:0] products
);
  genvar i;

  for (i = 0; i < 16; i = i + 1) begin : term
    int8_product #(.MULTIPLIER(MULTIPLIER)) multiplier (.a(a[i<<3+:8]), .b(b[i<<3+:8]), .p(products[i<<4+:16]));
  end
endmodule

// Adds 16 signed products in pairs. Each level is one bit wider than the one before.
module product_tree (
    input  [255:0] products,
    output [19:0]  total
);
  genvar l, i;

  for (l = 0; l <= 4; l = l + 1) begin : level
    for (i = 0; i < 16 >> l; i = i + 1) begin : node
      wire [15+l:0] value;

      if (l == 0) assign value = products[i<<4+:16];
      else begin : pair
        wire [14+l:0] x = level[l-1].node[i+i].value, y = level[l-1].node[i+i+1].value;

        sum_adder #(.WIDTH(16 + l), .NARROW(15 + l)) adder (.x({x[14+l], x}), .y(y), .sum(value));
      end
    end
  end

  assign total = level[4].node[0].value;
endmodule
