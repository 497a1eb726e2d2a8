  // How long the circuit under test may take to settle, in ns.
  parameter SETTLE = 1000000;
  // The most mismatches that are listed one by one.
  parameter MOST_LISTED = 20;

  // What must become of a fault: the user asked for it, or stuckat found it detected or not.
  localparam REQUIRED = 0, DETECTED = 1, UNDETECTED = 2;

  reg  [0:INPUTS-1]    applied;
  reg  [0:STIMULUS-1]  stimulus, faulty_stimulus;
  reg  [0:OUTPUTS-1]   expected, response;
  wire [0:OUTPUTS-1]   settled, faulty_response;
  reg  [NAME_BITS-1:0] output_name [0:OUTPUTS-1];
  reg  [NAME_BITS-1:0] fault_name [0:FAULTS];
  reg  [1:0]           expectation [0:FAULTS];
  reg                  found [0:FAULTS];
  integer patterns, detected, wrong_responses, missed, disputed, listed, i;
  reg is_wrong;

  task start;
    {patterns, detected, wrong_responses, missed, disputed, listed} = 0;
  endtask

  task declare(input integer fault, input [NAME_BITS-1:0] name, input [1:0] outcome);
    begin
      fault_name[fault] = name;
      expectation[fault] = outcome;
      found[fault] = 0;
    end
  endtask

  // An X in the expected response allows any value.
  task compare(input [0:OUTPUTS-1] actual, input [8*6-1:0] circuit);
    if (actual !== expected)
      for (i = 0; i < OUTPUTS; i = i + 1)
        if (expected[i] !== 1'bx && actual[i] !== expected[i]) begin
          is_wrong = 1;
          listed = listed + 1;
          if (listed <= MOST_LISTED)
            $display("pattern %0d: %0s of %0s is %b, but should be %b",
                     patterns, output_name[i], circuit, actual[i], expected[i]);
        end
  endtask

  task run_cycle;
    begin
      load_state;
      #SETTLE response = settled;
      clock_registers;
    end
  endtask

  task check(input [0:OUTPUTS-1] good_response);
    begin
      patterns = patterns + 1;
      expected = good_response;
      is_wrong = 0;
      compare(response, "dut");
      if (FAULTS > 0) compare(faulty_response, "faulty");
      wrong_responses = wrong_responses + is_wrong;
      if (detected < FAULTS) try_faults;
    end
  endtask

  // A fault is detected where the good and the faulty value are both known and differ.
  task observe(input integer fault);
    if (|(expected ^ faulty_response) === 1'b1) begin
      found[fault] = 1;
      detected = detected + 1;
      if (expectation[fault] == REQUIRED)
        $display("%0s: pattern %0d (%b) gives %b without the fault and %b with it",
                 fault_name[fault], patterns, applied, response, faulty_response);
    end
  endtask

  task conclude;
    begin
      for (i = 0; i < FAULTS; i = i + 1)
        if (found[i] == (expectation[i] == UNDETECTED)) begin
          if (expectation[i] == REQUIRED) missed = missed + 1;
          else disputed = disputed + 1;
          listed = listed + 1;
          if (listed <= MOST_LISTED)
            case (expectation[i])
              REQUIRED: $display("%0s: no pattern detects it", fault_name[i]);
              DETECTED: $display("%0s: detected by stuckat, but not here", fault_name[i]);
              default:  $display("%0s: detected here, but not by stuckat", fault_name[i]);
            endcase
        end
      if (listed > MOST_LISTED) $display("... and %0d more", listed - MOST_LISTED);
      if (listed == 0) begin
        $display("PASS: %0d patterns, %0d of %0d faults detected", patterns, detected, FAULTS);
        $finish(0);
      end else begin
        $write("FAIL: %0d patterns, %0d of %0d faults detected", patterns, detected, FAULTS);
        if (wrong_responses > 0) $write("; wrong responses: %0d", wrong_responses);
        if (missed > 0) $write("; named faults not detected: %0d", missed);
        if (disputed > 0) $write("; verdicts that differ from stuckat's: %0d", disputed);
        $write("\n");
        // Verilog-2005 has no exit status. Icarus's own task prints nothing after the verdict.
`ifdef __ICARUS__
        $finish_and_return(1);
`else
        $fatal(0);
`endif
      end
    end
  endtask
