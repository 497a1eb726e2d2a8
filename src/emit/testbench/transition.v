
  // In the faulty copy, in ns: the fast cycle, and a slow line's two edges. The quick one is not
  // immediate, so that a glitch of no width is no edge.
  localparam PERIOD = 10, SLOW = 15, QUICK = 1;

  // The second cycle has the pattern's second inputs, and the states that the first one captured.
  function [0:STIMULUS-1] launched(input [0:OUTPUTS-1] captured);
    integer at;
    for (at = 0; at < PINS + STATES; at = at + 1)
      launched[at] = at < PINS ? applied[PINS + STATES + at] : captured[OUTPUTS - STATES - PINS + at];
  endfunction

  // The first cycle is long enough for a slow line, and the second is not.
  task run_faulty_cycles;
    begin
      faulty_stimulus = applied[0:STIMULUS-1];
      #(2 * SLOW) faulty_stimulus = launched(faulty_response);
      #PERIOD;
    end
  endtask

  task apply(input [0:INPUTS-1] pattern, input [0:OUTPUTS-1] good_response);
    begin
      applied = pattern;
      stimulus = pattern[0:STIMULUS-1];
      run_cycle;
      stimulus = launched(response);
      run_cycle;
      run_faulty_cycles;
      check(good_response);
    end
  endtask

  // The fault's line has been slowed. Its late edge arrives before the next fault is tried.
  task try(input integer fault);
    begin
      run_faulty_cycles;
      observe(fault);
      #SLOW;
    end
  endtask
