//! `polystat lsp`.
