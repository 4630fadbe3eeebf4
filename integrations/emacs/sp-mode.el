;;; sp-mode.el --- Major mode for the .sp files of spc  -*- lexical-binding: t; coding: utf-8 -*-

;;; Commentary:

;; Comments and colours for the language of spc, and its language server for Eglot.
;; integrations/fill-words puts the words in.

;;; Code:

(defvar sp-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "+-=<>|&%$~^@∧∨¬⇒∇÷×−–∗∈∼≠≤≥⊑⊏⊕⟪⟫⟨⟩"))
      (modify-syntax-entry character "." table))
    (dolist (character (string-to-list "_'’′₀₁₂₃₄₅₆₇₈₉"))
      (modify-syntax-entry character "_" table))
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23" table)
    (modify-syntax-entry ?\n "> b" table)
    table)
  "Primes and subscripts are parts of names, and comments are as in C.")

(defun sp-mode--fence-string ()
  "Make a string of the match, unless it starts in a comment or a string."
  (let ((start (match-beginning 0)) (end (match-end 0)))
    (if (nth 8 (save-excursion (syntax-ppss start)))
        (goto-char (1+ start))
      (dolist (place (list start (1- end)))
        (put-text-property place (1+ place) 'syntax-table (string-to-syntax "|"))))))

(defconst sp-mode--propertize
  (syntax-propertize-rules
   ("\\(\\[\\)[=<]" (1 "."))
   ("[“”„][^\"“”„\n]*[\"“”„]" (0 (ignore (sp-mode--fence-string)))))
  "The bracket of a refinement opens nothing, and curly quotes are quotes.")

(defconst sp-mode--reserved (split-string "@RESERVED@")
  "The words that no file can take for its own names.")

(defun sp-mode--words (class before words after)
  "The rule that colours WORDS as CLASS, between BEFORE and AFTER.
Those are regular expressions.  Group 2 of AFTER may not be a reserved word."
  `(,(concat before "\\_<\\(?1:" words "\\)\\_>" after)
    (1 (prog1 (unless (member (match-string 2) sp-mode--reserved)
                ',(intern (format "sp-mode-%s" class)))
         (goto-char (match-end 1))))))

(defconst sp-mode--keywords
  (let* ((name "\\(?:\\sw\\|\\s_\\)+")
         (free-name (concat "\\(?2:" name "\\)"))
         (program (concat "[ \t]*\\(?:[\"“”„{⟪]\\|<<\\|⟨⟨\\||\\[\\|skip\\_>\\|" free-name "\\)")))
    (list
     ;; The port of a netlist may have any name, as in `u.in' and `u(in: x)'.
     `(,(concat "[^.]\\.\\([[:alpha:]]" name "\\)") 1 'default)
     `(,(concat "[(,][ \t]*\\(@RESERVED:\\|@\\)[ \t]*:[^=∈]") 1 'default)
     (sp-mode--words 'declaration "" "@RESERVED_DECLARATION:\\|@" "")
     (sp-mode--words 'directive "" "@RESERVED_DIRECTIVE:\\|@" "")
     (sp-mode--words 'clause "" "@RESERVED_CLAUSE:\\|@" "")
     (sp-mode--words 'statement "" "@RESERVED_STATEMENT:\\|@" "")
     (sp-mode--words 'conditional "" "@RESERVED_CONDITIONAL:\\|@" "")
     '(":[=∈]\\|:in\\_>\\|\\[[=<]\\|(\\+)?\\|<<\\|>>\\|⟨⟨\\|⟩⟩\\||\\[\\|\\]|\\|[⊑⊏~∼@⟪⟫∧∨¬⇒∇÷∈]" . 'sp-mode-operator)
     (sp-mode--words 'loop "" "@RESERVED_LOOP:\\|@" "")
     (sp-mode--words 'operator "" "@RESERVED_OPERATOR:\\|@" "")
     (sp-mode--words 'type "" "@RESERVED_TYPE:\\|@" "")
     (sp-mode--words 'constant "" "@RESERVED_CONSTANT:\\|@" "")
     (sp-mode--words 'routine "\\_<\\(?:proc\\|def\\)[ \t]+" name "")
     ;; A file may take these for its own names, so they are coloured only in their places.
     (sp-mode--words 'declaration "" "@PREDEFINED_DECLARATION:\\|@" (concat "[ \t]+" free-name "[ \t]*[[:,]"))
     (sp-mode--words 'directive "\\(?:^\\|[;}]\\)[ \t]*" "@PREDEFINED_DIRECTIVE:\\|@" program)
     (sp-mode--words 'clause "" "@PREDEFINED_CLAUSE:\\|@" (concat "[ \t]+\\(?:([^+]\\|" free-name "\\)"))
     (sp-mode--words 'type ":[ \t]*" "@PREDEFINED_TYPE:\\|@" "[ \t]*:")
     (sp-mode--words 'constant "\\(?:\\_<for[ \t]\\|,\\)[ \t]*" "@PREDEFINED_CONSTANT:\\|@"
                     "[ \t]*\\(?:[,;]\\|$\\|\\(?:@CLAUSE:\\|@\\)\\_>\\)")
     (sp-mode--words 'function "" "@FUNCTION:\\|@\\|@OBSERVER:\\|@\\|@MEASURE:\\|@" "[ \t]*(\\(?:[^+]\\|$\\)")
     (sp-mode--words 'function "\\_<by[ \t]+" "@MEASURE:\\|@" "")
     (sp-mode--words 'number "" "0[xX][[:xdigit:]]+\\|0[bB][01]+\\|[0-9]+\\(?:\\.[0-9]+\\)?\\(?:[eE][-+]?[0-9]+\\)?" "")
     '("[⊕^]\\|&&\\|||" . 'sp-mode-error)))
  "What to colour.  Of two rules that match the same text, the earlier wins.")

(defgroup sp-mode nil "The language of spc." :group 'languages)

(pcase-dolist (`(,class . ,face)
               '((declaration . keyword) (directive . preprocessor) (clause . keyword)
                 (statement . keyword) (conditional . keyword) (loop . keyword) (operator . keyword)
                 (type . type) (constant . constant) (number . constant) (function . builtin)
                 (routine . function-name) (error . warning)))
  (custom-declare-face (intern (format "sp-mode-%s" class))
                       `((t :inherit ,(intern (format "font-lock-%s-face" face))))
                       (format "The face for each %s." class)
                       :group 'sp-mode))

;;;###autoload
(define-derived-mode sp-mode prog-mode "sp"
  "Major mode for the .sp files of spc."
  (setq-local comment-start "// ")
  (setq-local comment-start-skip "\\(?://+\\|/\\*+\\)[ \t]*")
  (setq-local indent-tabs-mode nil)
  (setq-local tab-width 2)
  (setq-local syntax-propertize-function sp-mode--propertize)
  (setq-local font-lock-defaults '(sp-mode--keywords)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.sp\\'" . sp-mode))

(defvar eglot-server-programs)
;; Last in the list, so that an entry of the user's own comes first.
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(sp-mode "spc" "--lsp") t))

(provide 'sp-mode)
;;; sp-mode.el ends here
