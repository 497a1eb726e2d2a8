// A programmable timer with a pseudo-random output, in RTL. It is the input of docs/yosys.md.
//
// It has each kind of flip-flop that synthesis makes: plain, with an enable, with a synchronous
// reset, and with an asynchronous clear or set.

module lfsr (input clk, rst_n, step, output reg [3:0] state);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) state <= 4'b0001;
    else if (step) state <= {state[2:0], state[3] ^ state[2]};
endmodule

module timer (
  input            clk, rst_n,
  input            clear, enable, load,
  input      [5:0] period,
  output reg [5:0] count,
  output reg       tick,
  output     [3:0] noise
);
  reg [5:0] limit;
  wire expired = count >= limit;

  always @(posedge clk)
    if (load) limit <= period;

  always @(posedge clk)
    if (clear) count <= 0;
    else if (enable) count <= expired ? 6'd0 : count + 6'd1;

  always @(posedge clk)
    tick <= enable & expired;

  lfsr dither (.clk(clk), .rst_n(rst_n), .step(tick), .state(noise));
endmodule
