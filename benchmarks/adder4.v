// A 4-bit ripple-carry adder, built from four full adders.

module full_adder (input a, b, cin, output sum, cout);
  wire p, g, t;

  xor x1 (p, a, b);
  xor x2 (sum, p, cin);
  and a1 (g, a, b);
  and a2 (t, p, cin);
  or  o1 (cout, g, t);
endmodule

module adder4 (input [3:0] a, b, input cin, output [3:0] sum, output cout);
  wire c1, c2, c3;

  full_adder fa0 (.a(a[0]), .b(b[0]), .cin(cin), .sum(sum[0]), .cout(c1));
  full_adder fa1 (.a(a[1]), .b(b[1]), .cin(c1),  .sum(sum[1]), .cout(c2));
  full_adder fa2 (.a(a[2]), .b(b[2]), .cin(c2),  .sum(sum[2]), .cout(c3));
  full_adder fa3 (.a(a[3]), .b(b[3]), .cin(c3),  .sum(sum[3]), .cout(cout));
endmodule
