// A serial transmitter, in RTL. It is the input of docs/tapeout.md.
//
// Its shift register runs on a divided clock, which a tester cannot pulse until scan insertion bypasses it.

module transmitter (
  input       clk, rst_n,
  input       send,
  input [7:0] data,
  output      line, busy
);
  reg [2:0] divider;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) divider <= 0;
    else divider <= divider + 3'd1;
  wire bit_clock = divider[2];

  reg [9:0] frame;
  reg [3:0] bits_left;
  always @(posedge bit_clock or negedge rst_n)
    if (!rst_n) begin
      frame <= ~10'd0;
      bits_left <= 0;
    end else if (busy) begin
      frame <= {1'b1, frame[9:1]};
      bits_left <= bits_left - 4'd1;
    end else if (send) begin
      frame <= {^data, data, 1'b0};
      bits_left <= 11;
    end

  assign line = frame[0];
  assign busy = bits_left != 0;
endmodule
