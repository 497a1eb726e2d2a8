  // The most mismatches and faults that are listed one by one.
  parameter MOST_LISTED = 20;
  localparam NONE = -1;
  localparam [0:PINS-1] ALL = {PINS{1'b1}};

  // What the tester is to do in this cycle, and what it is doing now.
  reg  [0:PINS-1] level, pulsed, expected, strobed;
  reg  [0:PINS-1] driven, on;
  wire [0:PINS-1] seen;
  reg  [NAME_BITS-1:0] pin_name [0:PINS-1];
  reg  [NAME_BITS-1:0] fault_name [0:FAULTS];
  integer detecting_pattern [0:FAULTS];

  // A fault's logic follows the chip while it is `prepared`, and takes over once it is `forced`.
  integer prepared = NONE, forced = NONE;
  reg [63:0] cycle;
  reg [8*1024-1:0] log_name;
  reg is_muted, is_logging, is_stopped, has_failed;
  integer log, logged_fault, mismatches, detected, missed, pin, shift, part, fault;

  task drive(input [0:PINS-1] pins);
    if (pins === ALL) driven = level;
    else for (pin = 0; pin < PINS; pin = pin + 1) if (pins[pin]) driven[pin] = level[pin];
  endtask

  // The good chip must give just what is expected. A fault only counts where it gives the opposite.
  task strobe(input [0:PINS-1] pins);
    if (!is_muted && ((seen ^ expected) & strobed & pins) !== 0)
      for (pin = 0; pin < PINS; pin = pin + 1)
        if (strobed[pin] && pins[pin] && seen[pin] !== expected[pin]
            && (forced == NONE || (seen[pin] ^ expected[pin]) === 1'b1)) begin
          if (is_logging) $fdisplay(log, "%0d %0s", cycle, pin_name[pin]);
          if (forced == NONE) begin
            mismatches = mismatches + 1;
            if (mismatches <= MOST_LISTED)
              $display("cycle %0d: %0s is %b, but should be %b", cycle, pin_name[pin], seen[pin], expected[pin]);
          end else begin
            if (!has_failed && detected < MOST_LISTED)
              $display("%0s: fails in cycle %0d at %0s", fault_name[forced], cycle, pin_name[pin]);
            has_failed = 1;
            is_stopped = !is_logging;
          end
        end
  endtask

  task prepare(input [0:PINS-1] levels, input [0:PINS-1] pulses, input [0:PINS-1] expectations);
    begin
      {level, pulsed, expected} = {levels, pulses, expectations};
      for (pin = 0; pin < PINS; pin = pin + 1) strobed[pin] = expected[pin] !== 1'bx;
    end
  endtask

  task vector(input integer timing, input [0:PINS-1] levels, input [0:PINS-1] pulses, input [0:PINS-1] expectations);
    if (!is_stopped) begin
      prepare(levels, pulses, expectations);
      run_cycle(timing);
      cycle = cycle + 1;
    end
  endtask

  task shifts(input integer count, input integer timing, input [0:PINS-1] levels, input [0:PINS-1] pulses,
              input [0:PINS-1] expectations);
    begin
      prepare(levels, pulses, expectations);
      for (shift = count - 1; shift >= 0 && !is_stopped; shift = shift - 1) begin
        take_scan_data;
        run_cycle(timing);
        cycle = cycle + 1;
      end
    end
  endtask

  // Part 0 is the setup. Pattern p is loaded in part 2p+1, captures in 2p+2 and comes out in 2p+3.
  task play_all;
    for (part = 0; part <= 2 * PATTERNS + 1 && !is_stopped; part = part + 1) play(part);
  endtask

  task load_unchecked(input integer pattern);
    begin
      is_muted = 1;
      play(0);
      play(2 * pattern + 1);
      is_muted = 0;
    end
  endtask

  task inject;
    begin
      prepared = fault;
      #(1 + SLOW_LINE) forced = fault;
    end
  endtask

  task repair;
    begin
      {prepared, forced, is_stopped} = {NONE, NONE, 1'b0};
      #1;
    end
  endtask

  // First the pattern that stuckat names. But the fault may spoil that load, or keep a cell at X
  // for good, so if nothing fails the chip is put in a known state and given every pattern.
  task try_fault;
    begin
      has_failed = 0;
      is_logging = log != 0 && fault == logged_fault;
      if (detecting_pattern[fault] != NONE && !is_logging) begin
        inject;
        load_unchecked(detecting_pattern[fault]);
        play(2 * detecting_pattern[fault] + 2);
        play(2 * detecting_pattern[fault] + 3);
        repair;
      end
      if (!has_failed) begin
        load_unchecked(0);
        inject;
        play_all;
        repair;
      end
      detected = detected + has_failed;
      missed = missed + !has_failed;
      if (!has_failed && missed <= MOST_LISTED) $display("%0s: no pattern detects it", fault_name[fault]);
    end
  endtask

  task fail;
    // Verilog-2005 has no exit status. Icarus's own task prints nothing after the verdict.
`ifdef __ICARUS__
    $finish_and_return(1);
`else
    $fatal(0);
`endif
  endtask

  task run;
    begin
      if (!$value$plusargs("fault=%d", logged_fault)) logged_fault = 0;
      is_logging = $value$plusargs("failures=%s", log_name);
      log = 0;
      if (is_logging) log = $fopen(log_name, "w");
      if (is_logging && log == 0) begin
        $display("FAIL: cannot write %0s", log_name);
        fail;
      end else if (logged_fault !== 0 && (logged_fault > 0 && logged_fault < FAULTS) !== 1'b1) begin
        $display("FAIL: +fault must be below %0d", FAULTS);
        fail;
      end else begin
        is_logging = is_logging && FAULTS == 0;
        {on, is_muted, is_stopped, mismatches, detected, missed} = 0;
        play_all;
        for (fault = 0; fault < FAULTS && mismatches == 0; fault = fault + 1) try_fault;
        if (log != 0) $fclose(log);
        if (mismatches == 0 && missed == 0) begin
          $display("PASS: %0d patterns, %0d of %0d faults detected", PATTERNS, detected, FAULTS);
          $finish(0);
        end else begin
          $write("FAIL: %0d patterns, %0d of %0d faults detected", PATTERNS, detected, FAULTS);
          if (mismatches > 0) $display("; wrong strobes: %0d", mismatches);
          else $display("; faults not detected: %0d", missed);
          fail;
        end
      end
    end
  endtask
