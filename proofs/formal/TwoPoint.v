(** Products of elementary laws: point masses in [0, 1], and laws of mean 1 on two atoms. *)

From Coq Require Import FunctionalExtensionality.
From Gaffke Require Export FiniteLaws.

Definition mix (a b p : R) : law := fun f => (1 - p) * f a + p * f b.

(** A pair (l, h) stands for the law of mean 1 on l and h, and (l, l) for the point mass at l. *)
Definition proper (d : R * R) : Prop := 0 <= fst d < 1 /\ 1 < snd d.
Definition elementary (d : R * R) : Prop := 0 <= fst d <= 1 /\ snd d = fst d \/ proper d.
Definition two_point (d : R * R) : law := mix (fst d) (snd d) (chance (fst d) (snd d)).
Definition Ex (ds : list (R * R)) : (list R -> R) -> R := expect (map two_point ds).
Definition state : list (R * R) -> list R -> Prop := Forall2 (fun d v => v = fst d \/ v = snd d).

Lemma elementary_point a : 0 <= a <= 1 -> elementary (a, a).
Proof. now left. Qed.

Lemma elementary_pair a b : 0 <= a < 1 -> 1 < b -> elementary (a, b).
Proof. now right. Qed.

Lemma proper_elementary ds : Forall proper ds -> Forall elementary ds.
Proof. apply Forall_impl. now right. Qed.

Lemma elementary_facts l h : elementary (l, h) ->
  0 <= l <= 1 /\ l <= h /\ 0 <= chance l h <= 1 /\ (1 - chance l h) * l + chance l h * h <= 1.
Proof.
  unfold elementary, proper. simpl. intros [[H ->]|H].
  - unfold chance, Rdiv. rewrite (Rminus_diag_eq l l), Rinv_0; lra.
  - pose proof (chance_range l h). pose proof (chance_mean l h). lra.
Qed.

Lemma mix_finite a b p : 0 <= a -> 0 <= b -> 0 <= p <= 1 -> (1 - p) * a + p * b <= 1 -> finite_null_law (mix a b p).
Proof.
  intros. split; [|easy]. exists [(a, 1 - p); (b, p)]. unfold average, mix. simpl. repeat split.
  - repeat apply Forall_cons; simpl; auto; lra.
  - ring.
  - extensionality f. ring.
Qed.

Lemma two_point_finite ds : Forall elementary ds -> independent (length ds) finite_null_law (map two_point ds).
Proof.
  intros H. split; [apply map_length|]. apply Forall_map. revert H. apply Forall_impl.
  intros [l h] H. apply elementary_facts in H. apply mix_finite; simpl; lra.
Qed.

Lemma Ex_nil f : Ex [] f = f [].
Proof. reflexivity. Qed.

Lemma Ex_cons l h ds f :
  Ex ((l, h) :: ds) f = (1 - chance l h) * Ex ds (fun x => f (l :: x)) + chance l h * Ex ds (fun x => f (h :: x)).
Proof. reflexivity. Qed.

Lemma Ex_point a ds f : Ex ((a, a) :: ds) f = Ex ds (fun x => f (a :: x)).
Proof. rewrite Ex_cons. ring. Qed.

Lemma Ex_ext ds : forall f g, (forall x, state ds x -> f x = g x) -> Ex ds f = Ex ds g.
Proof.
  induction ds as [|[l h] ds IH]; intros f g H; [apply H; constructor|].
  rewrite !Ex_cons. f_equal; f_equal; apply IH; intros; apply H; constructor; auto.
Qed.

Lemma Ex_le ds : Forall elementary ds -> forall f g, (forall x, state ds x -> f x <= g x) -> Ex ds f <= Ex ds g.
Proof.
  induction 1 as [|[l h] ds Hd _ IH]; intros f g H; [apply H; constructor|].
  rewrite !Ex_cons. apply elementary_facts in Hd.
  apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); apply IH; intros; apply H; constructor; auto.
Qed.

Lemma Ex_const ds c : Ex ds (fun _ => c) = c.
Proof. induction ds as [|[l h] ds IH]; [easy|]. rewrite Ex_cons, IH. ring. Qed.

Lemma Ex_at_most ds f c : Forall elementary ds -> (forall x, state ds x -> f x <= c) -> Ex ds f <= c.
Proof. intros. rewrite <- (Ex_const ds c). now apply Ex_le. Qed.

Lemma Ex_scale ds c : forall f, Ex ds (fun x => c * f x) = c * Ex ds f.
Proof. induction ds as [|[l h] ds IH]; intros; [easy|]. rewrite !Ex_cons, !IH. ring. Qed.

Lemma Ex_plus ds : forall f g, Ex ds (fun x => f x + g x) = Ex ds f + Ex ds g.
Proof. induction ds as [|[l h] ds IH]; intros; [easy|]. rewrite !Ex_cons, !IH. ring. Qed.

Lemma Ex_perm ds ds' : Permutation ds ds' ->
  forall f, (forall x y, Permutation x y -> f x = f y) -> Ex ds f = Ex ds' f.
Proof.
  induction 1 as [|[l h] ds ds' _ IH|[l h] [a b] ds|ds ds' ds'' _ IH _ IH']; intros f Hf.
  - easy.
  - rewrite !Ex_cons, !IH; auto.
  - assert (Hswap : forall v w, Ex ds (fun x => f (v :: w :: x)) = Ex ds (fun x => f (w :: v :: x)))
      by (intros; apply Ex_ext; auto using perm_swap).
    rewrite !Ex_cons, !(Hswap a), !(Hswap b). ring.
  - now rewrite IH, IH'.
Qed.

Lemma state_input ds x : Forall elementary ds -> state ds x -> input (length ds) x.
Proof.
  intros Hds H. induction H as [|[l h] v ds x Hv _ IH]; [now split|]. inversion_clear Hds as [|? ? Hd Hrest].
  apply elementary_facts in Hd. apply input_cons; [simpl in Hv; lra | auto].
Qed.

Lemma state_below_top ds x : Forall elementary ds -> state ds x -> Forall2 Rle x (map snd ds).
Proof.
  intros Hds H. induction H as [|[l h] v ds x Hv _ IH]; [constructor|]. inversion_clear Hds as [|? ? Hd Hrest].
  apply elementary_facts in Hd. constructor; [simpl in *; lra | auto].
Qed.

Lemma state_upper_is_top ds x : Forall elementary ds -> state ds x -> upper_orthant x -> x = map snd ds.
Proof.
  intros Hds H. induction H as [|d v ds x Hv _ IH]; [easy|]. inversion_clear Hds as [|? ? Hd Hrest].
  inversion_clear 1. simpl. f_equal; [unfold elementary, proper in Hd; lra | auto].
Qed.

(** The product of independent e-variables is an e-variable. *)
Lemma Ex_product ds : Forall elementary ds -> Ex ds product <= 1.
Proof.
  induction 1 as [|[l h] ds Hd _ IH]; [apply Rle_refl|]. rewrite Ex_cons. cbn [product fold_right].
  fold product. rewrite !(Ex_scale ds _ product). apply elementary_facts in Hd.
  assert (0 <= (1 - chance l h) * l + chance l h * h) by nra. nra.
Qed.

Lemma Ex_markov ds f c :
  Forall elementary ds -> 0 <= c -> (forall x, state ds x -> f x <= c * product x) -> Ex ds f <= c.
Proof.
  intros Hds Hc H. apply (Ex_le ds Hds) in H. rewrite Ex_scale in H. pose proof (Ex_product ds Hds). nra.
Qed.

(** The probability that F rejects at the level alpha. *)
Definition size (ds : list (R * R)) (F : rule) (alpha : R) : R := Ex ds (fun x => indicator (F x <= alpha)).

Lemma size_le ds F F' alpha alpha' : Forall elementary ds ->
  (forall x, state ds x -> F x <= alpha -> F' x <= alpha') -> size ds F alpha <= size ds F' alpha'.
Proof. intros Hds H. apply Ex_le; [easy|]. intros x Hx. apply indicator_le. auto. Qed.

Lemma finite_merger_size ds F alpha : finite_merger (length ds) F -> Forall elementary ds -> 0 <= alpha <= 1 ->
  size ds F alpha <= alpha.
Proof. intros [_ H] Hds. apply H. now apply two_point_finite. Qed.
