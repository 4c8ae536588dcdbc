;;; microwave.el --- The set-up gives squiggles in real Emacs  -*- lexical-binding: t -*-

;; With `viable' on the PATH, from the project's root:
;;   emacs --batch -f package-initialize -l editors/emacs/test/microwave.el

(load (expand-file-name "editors/emacs/viable.el"))

(find-file "examples/microwave.lus")
;; Eglot connects after a command, and batch mode runs none.
(run-hooks 'post-command-hook)

(let ((deadline (+ (float-time) 120))
      (squiggles 0))
  (while (and (< squiggles 2) (< (float-time) deadline))
    (accept-process-output nil 0.1)
    (flymake-start)
    (setq squiggles (seq-count (lambda (found) (string-search "no component" (flymake-diagnostic-text found)))
                               (flymake-diagnostics))))
  (message "%d guarantees are squiggled" squiggles)
  ;; The server ends when Emacs closes its input.
  (kill-emacs (if (= squiggles 2) 0 1)))
