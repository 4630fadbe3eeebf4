;;; colours.el --- For the tests: the colours of a buffer  -*- lexical-binding: t; coding: utf-8 -*-

;; Writes the buffer to colours.out, with each coloured run as «class text».

(defun colours-class (place)
  "The class of the character at PLACE, or nil."
  (let ((face (symbol-name (get-text-property place 'face))))
    (and (not (eq (char-after place) ?\n))
         (string-match "\\`\\(?:sp-mode\\|font-lock\\)-\\([a-z]+\\)" face)
         (match-string 1 face))))

(font-lock-ensure)
(let (open parts)
  (dolist (place (number-sequence (point-min) (1- (point-max))))
    (let ((class (colours-class place)))
      (unless (equal class open)
        (push (concat (and open "»") (and class (format "«%s " class))) parts))
      (setq open class)
      (push (string (char-after place)) parts)))
  (write-region (apply #'concat (nreverse parts)) nil "colours.out"))
