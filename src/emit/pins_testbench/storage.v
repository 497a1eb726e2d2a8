
// The stored bit of a cell that the testbench stands in for. It starts at 0, as a real one might.
module stuckat_storage (input running, clock, clear, preset, next, output reg state);
  parameter IS_LATCH = 0;
  parameter BOTH_ACTIVE = 1'bx;
  reg [0:4] last;
  reg held;

  always begin
    wait ({running, clock, clear, preset, next} !== last);
    // A flip-flop lets this instant pass, and takes the data of the one before, so it is in no race.
    if (!IS_LATCH) #0.001;
    if (IS_LATCH) held = clock ? next : state;
    else held = clock !== last[1] & clock & ~last[1] ? last[4] : state;
    if (running) state = clear ? (preset ? BOTH_ACTIVE : 1'b0) : preset ? 1'b1 : held;
    else state = 1'b0;
    last = {running, clock, clear, preset, next};
  end
endmodule
