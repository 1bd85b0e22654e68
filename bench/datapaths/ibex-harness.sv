// What Ibex's multiplier needs from the core: the ALU's adder, which ibex_ex_block connects, and the two registers
// for intermediate values, which belong to the decode stage.
module ibex_harness (
  input  logic        clk,
  input  logic        rst_n,
  input  logic        enable,
  input  logic        divide,      // a constant here would have synthesis remove the divider
  input  logic [1:0]  operator,    // ibex_pkg::md_op_e
  input  logic [1:0]  signed_mode, // bit 0 for a, bit 1 for b
  input  logic [31:0] a,
  input  logic [31:0] b,
  output logic [31:0] result,
  output logic        valid
);
  logic [33:0] imd_d[2], imd_q[2];
  logic [1:0] imd_we;

  for (genvar i = 0; i < 2; i++) begin : imd
    always_ff @(posedge clk or negedge rst_n)
      if (!rst_n) imd_q[i] <= '0;
      else if (imd_we[i]) imd_q[i] <= imd_d[i];
  end

  ibex_ex_block #(.RV32M(ibex_pkg::RV32MFast)) ex (
    .clk_i(clk),
    .rst_ni(rst_n),
    .alu_operator_i(ibex_pkg::ALU_ADD),
    .alu_operand_a_i(a),
    .alu_operand_b_i(b),
    .alu_instr_first_cycle_i(1'b0),
    .bt_a_operand_i('0),
    .bt_b_operand_i('0),
    .multdiv_operator_i(ibex_pkg::md_op_e'(operator)),
    .mult_en_i(enable & ~divide),
    .div_en_i(enable & divide),
    .mult_sel_i(~divide),
    .div_sel_i(divide),
    .multdiv_signed_mode_i(signed_mode),
    .multdiv_operand_a_i(a),
    .multdiv_operand_b_i(b),
    .multdiv_ready_id_i(1'b1),
    .data_ind_timing_i(1'b0),
    .imd_val_we_o(imd_we),
    .imd_val_d_o(imd_d),
    .imd_val_q_i(imd_q),
    .alu_adder_result_ex_o(),
    .result_ex_o(result),
    .branch_target_o(),
    .branch_decision_o(),
    .ex_valid_o(valid)
  );
endmodule
