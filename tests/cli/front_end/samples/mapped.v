module mapped (a, b, clk, y, z, power, ground);
  input a, b, clk, power;
  inout ground;
  output y, z;
  TIE tie (.HI(one), .LO());
  NAND2 u1 (.A(a), .B(b), .Y(n), .VP(power), .VSS(ground));
  HALF u2 (.A(n), .B(qn), .S(y), .CO(carry));
  AOI21 u3 (.A(a), .B(q), .C(carry), .Y(z));
  DFFER u4 (.D(a), .E(b), .CK(clk), .RN(one), .Q(q), .QN(qn));
  DIODE antenna (.A(a));
  TAP tap1 ();
  FILL fill1 (.VDD(power), .VSS(ground));
endmodule
