//! Boolean difference: exact symbolic answers about one fault.
