//! A lexer and a grammar for each language, giving trees with spans.
