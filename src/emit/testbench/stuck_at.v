
  task apply(input [0:INPUTS-1] pattern, input [0:OUTPUTS-1] good_response);
    begin
      applied = pattern;
      stimulus = pattern;
      faulty_stimulus = pattern;
      run_cycle;
      check(good_response);
    end
  endtask

  // The fault has been forced.
  task try(input integer fault);
    #1 observe(fault);
  endtask
