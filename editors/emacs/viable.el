;;; viable.el --- Check Lustre, AGREE and FRET contracts in Eglot  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))

;;; Commentary:

;; Load this file, and put `viable' on the PATH.  It defines small modes for
;; .lus, .aadl and .fret files, and starts the server in them.

;;; Code:

(require 'eglot)

(defun viable--set-up (mark keywords)
  "Highlight comments that start with MARK twice, and KEYWORDS.  Start the server."
  (modify-syntax-entry mark ". 12")
  (modify-syntax-entry ?\n ">")
  (setq-local comment-start (string mark mark ?\s))
  (setq-local font-lock-defaults (list (list (regexp-opt keywords 'symbols))))
  (eglot-ensure))

;;;###autoload
(define-derived-mode viable-lustre-mode prog-mode "Lustre"
  "Major mode for Lustre contracts."
  (viable--set-up
   ?-
   '("and" "assert" "assume" "con" "const" "contract" "div" "else" "ensure" "enum"
     "function" "guarantee" "if" "import" "imported" "include" "let" "mod" "mode"
     "noc" "node" "not" "or" "pre" "require" "returns" "struct" "tel" "then" "type"
     "var" "xor")))

;;;###autoload
(define-derived-mode viable-aadl-mode prog-mode "AADL"
  "Major mode for AADL models with AGREE contracts."
  (viable--set-up
   ?-
   '("and" "annex" "assume" "const" "data" "else" "end" "eq" "event" "features" "fun"
     "guarantee" "if" "implementation" "in" "node" "not" "or" "out" "package" "port"
     "pre" "prev" "process" "property" "public" "system" "then" "thread" "with")))

;;;###autoload
(define-derived-mode viable-fretish-mode prog-mode "FRETish"
  "Major mode for NASA FRET requirements."
  (viable--set-up
   ?/
   '("after" "always" "assumption" "before" "component" "eventually" "for" "function" "if"
     "immediately" "in" "input" "internal" "never" "only" "output" "requirement" "satisfy"
     "shall" "then" "unless" "until" "upon" "when" "whenever" "while" "within")))

;; Eglot takes the language id from this property.
(put 'viable-lustre-mode 'eglot-language-id "lustre")
(put 'viable-aadl-mode 'eglot-language-id "aadl")
(put 'viable-fretish-mode 'eglot-language-id "fretish")

(add-to-list 'auto-mode-alist '("\\.lus\\'" . viable-lustre-mode))
(add-to-list 'auto-mode-alist '("\\.aadl\\'" . viable-aadl-mode))
(add-to-list 'auto-mode-alist '("\\.fret\\'" . viable-fretish-mode))
(add-to-list 'eglot-server-programs
             '((viable-lustre-mode viable-aadl-mode viable-fretish-mode) "viable" "lsp"))

(provide 'viable)
;;; viable.el ends here
